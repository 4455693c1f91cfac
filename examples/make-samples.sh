#!/usr/bin/env bash
# Makes loopback.pcap and clip.csv anew. It needs root, iproute2, tcpdump, curl, python3 and ffmpeg.
# The traffic runs in a network namespace of its own, so nothing else can be captured.
set -euo pipefail
cd "$(dirname "$0")"
[ "${1:-}" = inside ] || exec unshare --net bash "$(basename "$0")" inside
work=$(mktemp -d)
started=()
trap 'kill "${started[@]}" 2>/dev/null || true; rm -rf "$work"' EXIT

# A call (RTP, 50 packets a second, marked EF) beside web downloads, for 20 seconds, headers only.
ip link set lo up mtu 1500 gso_max_segs 1
for kilobytes in 4 20 60 250; do head -c "${kilobytes}000" /dev/zero >"$work/$kilobytes"; done
python3 -m http.server 8080 --bind 127.0.0.1 --directory "$work" >/dev/null 2>&1 &
started+=($!)
tcpdump -i lo -s 54 -U -w - 'tcp port 8080 or udp port 16384' >loopback.pcap &
started+=($!)
sleep 1
ffmpeg -nostdin -v error -re -f lavfi -i sine=r=8000:samples_per_frame=160:d=20 -c:a pcm_mulaw -f rtp 'rtp://127.0.0.1:16384?dscp=46' >/dev/null &
call=$!
for kilobytes in 20 4 60 4 4 250 20 4 60 20 4 250 4 60 20 4 4 60 250 20 4 60; do
  curl -s --noproxy '*' -o /dev/null "http://127.0.0.1:8080/$kilobytes"
  sleep "0.$((RANDOM % 5 + 5))"
done
wait "$call"
sleep 2

# Two minutes of H.264 at constant quality, of three of ffmpeg's test patterns.
pattern() { echo "$1=s=352x288:r=25$2,trim=duration=40,format=yuv420p,setsar=1"; }
ffmpeg -nostdin -v error -filter_complex "$(pattern testsrc2 '')[a];$(pattern mandelbrot '')[b];$(pattern life :mold=10:seed=1)[c];[a][b][c]concat=3" \
  -c:v libx264 -crf 33 -g 12 "$work/clip.mp4"
ffprobe -v error -select_streams v:0 -show_entries packet=pts_time,size,flags -of csv "$work/clip.mp4" >clip.csv
