module github.com/fairtail/fairtail

go 1.26.0

require (
	github.com/google/gopacket v1.1.19
	github.com/klauspost/compress v1.20.5
	golang.org/x/text v0.44.0
	gonum.org/v1/gonum v0.17.0
)
