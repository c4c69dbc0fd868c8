package ladder

import (
	"fmt"
	"html"
	"strings"

	"github.com/imsloop/imsloop/internal/record/trace"
)

// The drawing uses attributes and no style sheet, because slide programs ignore style sheets.
const (
	ink      = "#1b2430"
	muted    = "#5b6675"
	lifeline = "#b9c1cc"
	shade    = "#eef1f5"
	accent   = "#0b5fb0"
	red      = "#b42318"
	amber    = "#8a5a00"
)

// Sizes in pixels. SVG cannot measure text, so widths go by a generous average character.
const (
	svgMargin    = 24
	svgTop       = 104
	svgRow       = 34
	svgRemarks   = 16
	svgCharacter = 8
	svgMinGap    = 320
	svgMaxGap    = 640
	svgTimeRight = 80
)

type canvas struct {
	strings.Builder
	left, gap, right int // the first lifeline, the distance to the next, the last
}

// SVG draws the ladder as a picture that stands alone.
func (l Ladder) SVG() string {
	gap, stepWidth, nameWidth := svgMinGap, 0, 0
	for _, r := range l.Rows {
		gap = max(gap, (width(r.Label)+12)*svgCharacter, width(r.remarks())*(svgCharacter-1)+svgMargin)
		stepWidth = max(stepWidth, width(r.stepAndCall())*(svgCharacter+1))
	}
	for _, p := range l.Parties {
		nameWidth = max(nameWidth, width(p)*(svgCharacter+1)+2*svgMargin)
	}
	c := &canvas{left: svgTimeRight + stepWidth + svgMargin + nameWidth/2, gap: max(min(gap, svgMaxGap), nameWidth+svgMargin)}
	c.right = c.left + max(len(l.Parties)-1, 1)*c.gap
	bottom := svgTop
	for _, r := range l.Rows {
		bottom += svgHeight(r)
	}
	w := max(c.right+nameWidth/2+svgMargin, width(l.Title)*(svgCharacter+1)+2*svgMargin)

	fmt.Fprintf(c, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img"`+
		` font-family="Helvetica, Arial, sans-serif" font-size="14">`+"\n", w, bottom+svgMargin)
	fmt.Fprintf(c, "<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", html.EscapeString(l.Title))
	c.text(svgMargin, 32, ink, `font-size="16" font-weight="bold"`, l.Title)
	for i, p := range l.Parties {
		x := c.left + i*c.gap
		fmt.Fprintf(c, `<path d="M%d 80V%d" stroke="%s" stroke-width="2"/>`+"\n", x, bottom, lifeline)
		c.box(x-nameWidth/2, 52, nameWidth, 28, ink)
		c.text(x, 71, "#fff", `text-anchor="middle" font-weight="bold"`, p)
	}
	y := svgTop + svgRow/2
	for _, r := range l.Rows {
		c.row(r, y)
		y += svgHeight(r)
	}
	c.WriteString("</svg>\n")
	return c.String()
}

func svgHeight(r Row) int {
	if r.remarks() != "" {
		return svgRow + svgRemarks
	}
	return svgRow
}

func (c *canvas) row(r Row, y int) {
	c.text(svgTimeRight, y+2, muted, `text-anchor="end" font-size="12"`, seconds(r.At)+" s")
	c.text(svgTimeRight+14, y+2, ink, `font-weight="bold"`, r.stepAndCall())
	colour, text := ink, shorten(r.Label, c.gap/svgCharacter-8)
	switch r.Mark {
	case Failed:
		colour, text = red, text+" [FAIL]"
	case Warned:
		colour, text = amber, text+" [WARN]"
	case Clean:
	}
	switch r.Kind {
	case trace.Message:
		c.arrow(r, y, colour, text)
	case trace.Action:
		fmt.Fprintf(c, `<circle cx="%d" cy="%d" r="6" fill="%s"/>`+"\n", c.left, y-3, accent)
		c.text(c.left+14, y+2, accent, `font-weight="bold"`, text)
	default:
		c.box(c.left-12, y-15, c.right-c.left+24, 24, shade)
		c.text((c.left+c.right)/2, y+2, colour, `text-anchor="middle" font-style="italic"`, text)
	}
}

func (c *canvas) arrow(r Row, y int, colour, text string) {
	from, to := c.left+r.From*c.gap, c.left+r.To*c.gap
	if from == to {
		from -= svgMargin
	}
	middle, back := (from+to)/2, -1
	if to < from {
		back = 1
	}
	dashes := "none"
	if r.Retransmission {
		dashes = "6 4"
	}
	if r.Lost {
		to += back * 36
		fmt.Fprintf(c, `<path d="M%d %dl12 12m0 -12l-12 12" stroke="%s" stroke-width="2"/>`+"\n", to-6, y-6, red)
	} else {
		fmt.Fprintf(c, `<path d="M%d %dl%d -5v10z" fill="%s"/>`+"\n", to, y, back*12, colour)
	}
	fmt.Fprintf(c, `<path d="M%d %dH%d" stroke="%s" stroke-width="1.5" stroke-dasharray="%s"/>`+"\n", from, y, to+back*6, colour, dashes)
	c.text(middle, y-6, colour, `text-anchor="middle" font-weight="bold"`, text)
	c.text(middle, y+16, muted, `text-anchor="middle" font-size="12"`, shorten(r.remarks(), c.gap/(svgCharacter-2)))
}

func (c *canvas) box(x, y, w, h int, fill string) {
	fmt.Fprintf(c, `<rect x="%d" y="%d" width="%d" height="%d" rx="6" fill="%s"/>`+"\n", x, y, w, h, fill)
}

func (c *canvas) text(x, y int, fill, attributes, text string) {
	if text != "" {
		fmt.Fprintf(c, `<text x="%d" y="%d" fill="%s" %s>%s</text>`+"\n", x, y, fill, attributes, html.EscapeString(text))
	}
}
