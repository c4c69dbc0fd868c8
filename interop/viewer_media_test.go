//go:build interop

package interop

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

// picture is what the canvas of a party shows: its main colour, and the column of the white bar that moves across it.
func (b tab) picture(side string) string {
	b.Helper()
	return b.evaluate(`(canvas => {
		const copy = new OffscreenCanvas(320, 240).getContext('2d', {willReadFrequently: true});
		copy.drawImage(canvas, 0, 0);
		const row = (y) => copy.getImageData(0, y, 320, 1).data, [red, , blue, opaque] = row(40);
		const bar = row(120).findIndex((value, i, all) => i %% 4 === 0 && value > 230 && all[i + 2] > 230) / 4;
		return opaque ? (red > blue ? 'orange ' : 'blue ') + bar : 'none';
	})(document.querySelector('.screen.' + %s + ' canvas'))`, side)
}

// seek clicks the first lane at a share of a phase, and returns the picture once the decoder has caught up.
func (b tab) seek(phase, share, side string) (picture string) {
	b.Helper()
	b.evaluate(`(box => (document.querySelector('.lane').dispatchEvent(new MouseEvent('click', {clientX: box.left + box.width * %s})), ''))
		(document.querySelector('.phase.' + %s).getBoundingClientRect())`, share, phase)
	steady := 0
	b.eventually(func() string {
		if now := b.picture(side); now != picture || now == "none" {
			picture, steady = now, 0
		}
		if steady++; steady < 25 {
			return "the picture is " + picture
		}
		return ""
	})
	return picture
}

func TestViewerShowsMedia(t *testing.T) {
	const ue, ss = "side0", "side1"
	url, b, out := serveViewer(t), newTab(t), t.TempDir()
	output(t, imsloop(t), "run", "8.29", "--out", out)
	b.open("file://" + filepath.Join(out, "index.html"))
	if early, late := b.seek("active", "0.3", ue), b.seek("active", "0.5", ue); early == late {
		t.Errorf("the picture stands at %s before the hold", early)
	}
	if early, late := b.seek("held", "0.2", ss), b.seek("held", "0.8", ss); early != late || late[:4] == b.picture(ue)[:4] {
		t.Errorf("on hold the SS sees %s and then %s, and the UE %s", early, late, b.picture(ue))
	}
	b.sees(".screen.side1", "SS sees", "frozen since")

	b.open(url + hold + "&fault=rtp-on-hold")
	b.sees(".lane.side0 .breach.unwanted", "RTP must not be here")
	if early, late := b.seek("held", "0.2", ss), b.seek("held", "0.3", ss); early == late {
		t.Errorf("the picture stands at %s, though RTP goes on", early)
	}
	b.evaluate(`(delete window.VideoDecoder, '')`)
	b.choose("choose-fault", "no-rtcp-on-hold")
	b.sees(".lane.side0 .breach.gap", "RTCP was due here")
	b.sees(".screens", "This browser cannot show the video")
	if b.has(".lane.side1 .breach") {
		t.Error("a lane of the SS is marked")
	}

	output(t, imsloop(t), "run", "C.47", "--out", out)
	want, err := os.ReadFile(filepath.Join(out, "34.229-1", "C.47", "ss-received-0.awb"))
	must(t, err)
	b.open(url + "#case=34.229-1/C.47")
	if got := b.download(`[download="ss-received-0.awb"]`, "ss-received-0.awb"); !bytes.Equal(got, want) {
		t.Error("the page's audio is not that in --out")
	}
	b.click("#tab-msd")
	b.sees(".msd table", "Version 3 00000011", "Message 1 00000001")
	b.sees(".drawings", "° N", "heading")
}
