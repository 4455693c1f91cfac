package ingest

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
)

// cellWriter appends a Parquet value to a line of CSV.
type cellWriter func(line []byte, v parquet.Value) []byte

// cellWriterFor returns the writer for a type's values, or nil if they cannot be a time, a size or a name.
// For a timestamp it also returns the unit.
func cellWriterFor(of parquet.Type) (write cellWriter, unit string) {
	logical := of.String() // such as "DECIMAL(18,9)" or "TIMESTAMP(isAdjustedToUTC=true,unit=MICROS)"
	exponent := decimalExponent(logical)
	switch of.Kind() {
	case parquet.Int32:
		return func(line []byte, v parquet.Value) []byte {
			return append(strconv.AppendInt(line, int64(v.Int32()), 10), exponent...)
		}, timestampUnit(logical)
	case parquet.Int64:
		return func(line []byte, v parquet.Value) []byte {
			return append(strconv.AppendInt(line, v.Int64(), 10), exponent...)
		}, timestampUnit(logical)
	case parquet.Int96:
		return appendInt96, "ns"
	case parquet.Float:
		return appendFloat, ""
	case parquet.Double:
		return appendDouble, ""
	case parquet.ByteArray:
		if strings.HasPrefix(logical, "STRING") || strings.HasPrefix(logical, "ENUM") {
			return appendText, ""
		}
	}
	return nil, ""
}

// timestampUnit returns the unit that a logical type names, as a header would spell it, or "".
func timestampUnit(logical string) string {
	switch {
	case strings.Contains(logical, "unit=MILLIS"):
		return "ms"
	case strings.Contains(logical, "unit=MICROS"):
		return "us"
	case strings.Contains(logical, "unit=NANOS"):
		return "ns"
	}
	return ""
}

// decimalExponent returns what turns a DECIMAL's stored integer into its value, such as "e-9", or "" for other types.
func decimalExponent(logical string) string {
	if !strings.HasPrefix(logical, "DECIMAL") {
		return ""
	}
	var precision, scale int
	_, _ = fmt.Sscanf(logical, "DECIMAL(%d,%d)", &precision, &scale)
	return "e-" + strconv.Itoa(scale)
}

// appendInt96 writes the old timestamp of Spark and Impala as nanoseconds since 1970.
// Of its three words, the first two are the nanoseconds of the day, and the third is the Julian day.
func appendInt96(line []byte, v parquet.Value) []byte {
	const julianDayOf1970 = 2440588
	words := v.Int96()
	days := int64(words[2]) - julianDayOf1970
	sinceMidnight := int64(words[1])<<32 + int64(words[0])
	return strconv.AppendInt(line, days*int64(24*time.Hour)+sinceMidnight, 10)
}

func appendFloat(line []byte, v parquet.Value) []byte {
	return strconv.AppendFloat(line, float64(v.Float()), 'e', -1, 32)
}

func appendDouble(line []byte, v parquet.Value) []byte {
	return strconv.AppendFloat(line, v.Double(), 'e', -1, 64)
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
