package ingest

import (
	"math"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"
)

// meaning is what the values of a Parquet column stand for.
type meaning int

const (
	meansBinary meaning = iota
	meansText
	meansUUID
	meansBoolean
	meansDecimal // A signed integer is a decimal of the scale 0.
	meansUnsigned
	meansFloat
	meansDuration
	meansDate
	meansTimeOfDay
	meansTimestamp
)

// parquetType is a column's logical type, as LogicalTypes.md in the format's specification defines it.
type parquetType struct {
	meaning meaning
	scale   int           // the digits after a decimal's point
	tick    time.Duration // what 1 stands for in a duration, a time of day or a timestamp
}

// typeOf returns the type of a leaf. arrowTick is 0 unless the leaf holds Arrow's durations.
//
// The library turns the annotations of old writers into logical types, but it drops FLOAT16. The element has that.
func typeOf(leaf parquet.Type, element format.SchemaElement, arrowTick time.Duration) parquetType {
	logical := element.LogicalType.Value
	if known := leaf.LogicalType(); known != nil {
		logical = known.Value
	}
	switch logical := logical.(type) {
	case *format.StringType, *format.EnumType:
		return parquetType{meaning: meansText}
	case *format.UUIDType:
		return parquetType{meaning: meansUUID}
	case *format.DecimalType:
		return parquetType{meaning: meansDecimal, scale: int(logical.Scale)}
	case *format.Float16Type:
		return parquetType{meaning: meansFloat}
	case *format.DateType:
		return parquetType{meaning: meansDate}
	case *format.TimeType:
		return parquetType{meaning: meansTimeOfDay, tick: logical.Unit.Value.Duration()}
	case *format.TimestampType:
		return parquetType{meaning: meansTimestamp, tick: logical.Unit.Value.Duration()}
	case *format.IntType:
		if !logical.IsSigned {
			return parquetType{meaning: meansUnsigned}
		}
	}
	switch kind := leaf.Kind(); {
	case kind == parquet.Int64 && arrowTick > 0:
		return parquetType{meaning: meansDuration, tick: arrowTick}
	case element.ConvertedType.Valid && element.ConvertedType.V == deprecated.Interval:
		return parquetType{meaning: meansDuration, tick: time.Millisecond}
	case kind == parquet.Boolean:
		return parquetType{meaning: meansBoolean}
	case kind == parquet.Int32 || kind == parquet.Int64:
		return parquetType{meaning: meansDecimal}
	case kind == parquet.Int96:
		return parquetType{meaning: meansTimestamp}
	case kind == parquet.Float || kind == parquet.Double:
		return parquetType{meaning: meansFloat}
	}
	return parquetType{meaning: meansBinary}
}

// isName reports whether the values are meant as neither numbers nor times.
func (t parquetType) isName() bool {
	return t.meaning == meansBinary || t.meaning == meansText || t.meaning == meansUUID || t.meaning == meansBoolean
}

// isMoment reports whether the values are points in time.
func (t parquetType) isMoment() bool {
	return t.meaning == meansTimestamp || t.meaning == meansTimeOfDay
}

// writer returns the writer of the values as people would write them.
func (t parquetType) writer() cellWriter {
	switch t.meaning {
	case meansText:
		return appendText
	case meansUUID:
		return appendUUID
	case meansBoolean:
		return appendBoolean
	case meansDecimal:
		return decimalWriter(t.scale)
	case meansUnsigned:
		return appendUnsigned
	case meansFloat:
		return appendFloat
	case meansDuration:
		return t.timeWriter(seconds)
	case meansDate:
		return dateWriter(time.DateOnly)
	case meansTimeOfDay:
		return momentWriter(t.tick, "15:04:05.999999999")
	case meansTimestamp:
		return momentWriter(t.tick, time.RFC3339Nano)
	}
	return appendBinary
}

// timeWriter is writer for the column of the times, whose numbers will be read in the given unit.
// So a type that has a unit of its own gives the right time whatever the column is called.
func (t parquetType) timeWriter(unit timeUnit) cellWriter {
	switch t.meaning {
	case meansDuration:
		stored := int(math.Round(math.Log10(float64(t.tick))))
		return durationWriter(int(unit) - stored)
	case meansDate:
		return dateWriter(time.RFC3339)
	}
	return t.writer()
}
