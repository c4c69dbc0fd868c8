#!/bin/sh
# Encodes the two tones in every AMR and AMR-WB mode. Needs ffmpeg with libopencore_amrnb and libvo_amrwbenc.
set -eu
cd "$(dirname "$0")"

# clip FILE HERTZ MAGIC ENCODER SAMPLE-RATE BIT-RATE...
clip() {
	file=$1 hertz=$2 magic=$3 encoder=$4 samples=$5
	shift 5
	printf '%s\n' "$magic" >"$file"
	for rate; do
		ffmpeg -nostdin -v error -y -f lavfi -i "sine=frequency=$hertz:sample_rate=$samples:duration=3" \
			-c:a "$encoder" -b:a "$rate" -f amr whole.tmp
		# Keep the second second: by then the encoder has settled, so the clip loops without a click.
		second=$((50 * (1 + (rate / 50 + 7) / 8)))
		tail -c +$((${#magic} + 2 + second)) whole.tmp | head -c "$second" >>"$file"
	done
	rm whole.tmp
}

for tone in 440 660; do
	clip $tone.amr $tone '#!AMR' libopencore_amrnb 8000 4750 5150 5900 6700 7400 7950 10200 12200
	clip $tone.awb $tone '#!AMR-WB' libvo_amrwbenc 16000 6600 8850 12650 14250 15850 18250 19850 23050 23850
done
