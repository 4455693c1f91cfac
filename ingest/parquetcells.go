package ingest

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/parquet-go/parquet-go"
)

// cellWriter appends a Parquet value, which is not null, to a line of CSV.
type cellWriter func(line []byte, v parquet.Value) []byte

const secondsPerDay = 24 * 60 * 60

func appendBoolean(line []byte, v parquet.Value) []byte { return strconv.AppendBool(line, v.Boolean()) }

func appendUnsigned(line []byte, v parquet.Value) []byte {
	if v.Kind() == parquet.Int32 {
		return strconv.AppendUint(line, uint64(v.Uint32()), 10)
	}
	return strconv.AppendUint(line, v.Uint64(), 10)
}

// signed returns an integer of 32 or 64 bits.
func signed(v parquet.Value) int64 {
	if v.Kind() == parquet.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

// decimalWriter writes integers times 10^-scale. Those stored as bytes are in two's complement, the highest first.
func decimalWriter(scale int) cellWriter {
	return func(line []byte, v parquet.Value) []byte {
		if v.Kind() == parquet.Int32 || v.Kind() == parquet.Int64 {
			return withPoint(strconv.AppendInt(line, signed(v), 10), len(line), scale)
		}
		stored := v.ByteArray()
		whole := new(big.Int).SetBytes(stored)
		if len(stored) > 0 && stored[0] >= 0x80 {
			whole.Sub(whole, new(big.Int).Lsh(big.NewInt(1), uint(8*len(stored))))
		}
		return withPoint(whole.Append(line, 10), len(line), scale)
	}
}

// withPoint multiplies the integer in line[start:] by 10^-scale. It leaves no zeros
// after the point, so that 80.00 names the flow 80, and 200.000 is no doubtful size.
func withPoint(line []byte, start, scale int) []byte {
	const widest = 76 // digits in a decimal of 256 bits
	switch {
	case scale == 0:
		return line
	case scale < 0 || scale > widest:
		return strconv.AppendInt(append(line, 'e'), -int64(scale), 10)
	case line[start] == '-':
		start++
	}
	for len(line)-start <= scale {
		line = slices.Insert(line, start, '0')
	}
	line = slices.Insert(line, len(line)-scale, '.')
	return bytes.TrimSuffix(bytes.TrimRight(line, "0"), []byte("."))
}

// appendFloat writes plain digits, so that a port that was stored as 80.0 names the flow 80.
// It writes nothing for NaN, with which data frames mark a missing value.
func appendFloat(line []byte, v parquet.Value) []byte {
	var value float64
	bits := 32
	switch v.Kind() {
	case parquet.Double:
		value, bits = v.Double(), 64
	case parquet.Float:
		value = float64(v.Float())
	default:
		value = halfFloat(binary.LittleEndian.Uint16(v.ByteArray()))
	}
	if math.IsNaN(value) {
		return line
	}
	if size := math.Abs(value); size >= 1e21 || size > 0 && size < 1e-21 {
		return strconv.AppendFloat(line, value, 'e', -1, bits)
	}
	return strconv.AppendFloat(line, value, 'f', -1, bits)
}

// halfFloat reads IEEE 754's binary16: a sign, 5 bits of exponent, and 10 of fraction.
func halfFloat(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}

// durationWriter writes a duration's ticks times 10^-scale.
func durationWriter(scale int) cellWriter {
	return func(line []byte, v parquet.Value) []byte {
		if v.Kind() == parquet.Int64 {
			return withPoint(strconv.AppendInt(line, v.Int64(), 10), len(line), scale)
		}
		// An INTERVAL has months, days and milliseconds.
		word := func(i int) int64 { return int64(binary.LittleEndian.Uint32(v.ByteArray()[4*i:])) }
		if months := word(0); months > 0 { // They have no fixed length, so this must not read as a number.
			return fmt.Appendf(line, "%d months", months)
		}
		return withPoint(strconv.AppendInt(line, word(1)*secondsPerDay*1000+word(2), 10), len(line), scale)
	}
}

// dateWriter writes days since 1970 in a layout of package time.
func dateWriter(layout string) cellWriter {
	return func(line []byte, v parquet.Value) []byte {
		return time.Unix(signed(v)*secondsPerDay, 0).UTC().AppendFormat(line, layout)
	}
}

// momentWriter writes ticks since 1970, or since midnight, in a layout of package time.
func momentWriter(tick time.Duration, layout string) cellWriter {
	return func(line []byte, v parquet.Value) []byte {
		if v.Kind() == parquet.Int96 {
			return int96Time(v).UTC().AppendFormat(line, layout)
		}
		ticks, perSecond := signed(v), int64(time.Second/tick)
		return time.Unix(ticks/perSecond, ticks%perSecond*int64(tick)).UTC().AppendFormat(line, layout)
	}
}

// int96Time reads the old timestamp of Spark and Impala.
// Of its three words, the first two are the nanoseconds of the day, and the third is the Julian day.
func int96Time(v parquet.Value) time.Time {
	const julianDayOf1970 = 2440588
	words := v.Int96()
	days := int64(words[2]) - julianDayOf1970
	return time.Unix(days*secondsPerDay, int64(words[1])<<32+int64(words[0]))
}

func appendUUID(line []byte, v parquet.Value) []byte {
	b := v.ByteArray()
	return fmt.Appendf(line, "%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:])
}

// appendBinary writes bytes as text if they look like it, since old writers do not mark
// their strings, and otherwise in hexadecimal. Different values never get the same cell.
func appendBinary(line []byte, v parquet.Value) []byte {
	const longest = 256 // More is a payload rather than a name, and could pass the limit on a line.
	value := v.ByteArray()
	switch {
	case len(value) > longest:
		digest := sha256.Sum256(value)
		return hex.AppendEncode(append(line, "0x…"...), digest[:16])
	case looksLikeText(value):
		return appendQuoted(line, value)
	}
	return hex.AppendEncode(append(line, "0x"...), value)
}

// looksLikeText reports whether bytes come through the reader of text unchanged, and are unlike any in hexadecimal.
func looksLikeText(value []byte) bool {
	unprintable := func(c rune) bool { return !unicode.IsPrint(c) }
	return utf8.Valid(value) && !bytes.ContainsFunc(value, unprintable) &&
		len(bytes.TrimSpace(value)) == len(value) && !bytes.HasPrefix(value, []byte("0x"))
}

func appendText(line []byte, v parquet.Value) []byte { return appendQuoted(line, v.ByteArray()) }

// appendQuoted appends text in quotation marks, and doubles those inside it (RFC 4180).
func appendQuoted(line, text []byte) []byte {
	line = append(line, '"')
	for _, c := range text {
		if c == '"' {
			line = append(line, '"')
		}
		line = append(line, c)
	}
	return append(line, '"')
}
