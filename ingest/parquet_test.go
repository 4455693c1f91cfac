package ingest_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/fairtail/fairtail/ingest"
	"github.com/fairtail/fairtail/internal/testenv"
)

// withColumn returns a table of packets of 200 B, with one column of the given type and stored values.
// Unless that is the time, the packets are a second apart.
func withColumn(t *testing.T, name string, of parquet.Node, stored ...any) []byte {
	t.Helper()
	group := parquet.Group{"bytes": parquet.Int(32), name: of}
	if name == "flow" {
		group["time"] = parquet.Int(32)
	}
	schema := parquet.NewSchema("packets", group)
	var file bytes.Buffer
	writer := parquet.NewWriter(&file, schema)
	for i, value := range stored {
		cells := map[string]any{"bytes": int32(200), "time": int32(i)}
		cells[name] = value
		var row parquet.Row
		for column, path := range schema.Columns() {
			row = append(row, parquet.ValueOf(cells[path[0]]).Level(0, 0, column))
		}
		_, err := writer.WriteRows([]parquet.Row{row})
		testenv.Must(t, err)
	}
	testenv.Must(t, writer.Close())
	return file.Bytes()
}

// float16 is a type that the library cannot write by itself.
type float16 struct{ parquet.Type }

func (float16) LogicalType() *format.LogicalType {
	return &format.LogicalType{Value: &format.Float16Type{}}
}

func TestParquetFlowsAreNamedAsPeopleWriteTheirValues(t *testing.T) {
	half := parquet.Leaf(float16{parquet.FixedLenByteArrayType(2)})
	raw := parquet.Leaf(parquet.ByteArrayType)
	for want, c := range map[string]struct {
		of     parquet.Node
		stored []any
	}{
		"00112233-4455-6677-8899-aabbccddeeff": {parquet.UUID(), []any{
			[16]byte(unhex("00112233 4455 6677 8899 aabbccddeeff")),
		}},
		"80 0.5 1000000 1e+300":    {parquet.Leaf(parquet.DoubleType), []any{80.0, 0.5, 1e6, 1e300}},
		"443 0.1":                  {parquet.Leaf(parquet.FloatType), []any{float32(443), float32(0.1)}},
		"1 -2 65504":               {half, []any{[2]byte{0, 0x3c}, [2]byte{0, 0xc0}, [2]byte{0xff, 0x7b}}},
		"80 -0.05 0":               {parquet.Decimal(2, 9, parquet.Int32Type), []any{int32(8000), int32(-5), int32(0)}},
		"true false":               {parquet.Leaf(parquet.BooleanType), []any{true, false}},
		"voice":                    {parquet.Enum(), []any{"voice"}},
		`{"a":1}`:                  {parquet.JSON(), []any{`{"a":1}`}},
		"4294967295":               {parquet.Uint(32), []any{int32(-1)}},
		"18446744073709551615":     {parquet.Uint(64), []any{int64(-1)}},
		"2024-01-31 1969-12-31":    {parquet.Date(), []any{int32(19753), int32(-1)}},
		"1969-12-31T23:59:59.999Z": {parquet.Timestamp(parquet.Millisecond), []any{int64(-1)}},
		"web 0x0a000001 0x2061":    {raw, []any{"web", "\n\x00\x00\x01", " a"}},
		"0xff 0x30786666":          {raw, []any{"\xff", "0xff"}},
	} {
		names := read(t, withColumn(t, "flow", c.of, c.stored...), ingest.Options{}).names()
		same(t, c.of.Type().String(), strings.Join(names, " "), want)
	}
	_, err := tryRead(withColumn(t, "flow", parquet.Leaf(parquet.DoubleType), 80.0, math.NaN()), ingest.Options{})
	testenv.Says(t, err, "row 2", "missing")
}

func interval(months, days, milliseconds uint32) (stored [12]byte) {
	_, _ = binary.Encode(stored[:], binary.LittleEndian, []uint32{months, days, milliseconds})
	return stored
}

func TestAParquetTypeOutranksTheUnitInAName(t *testing.T) {
	const noon = 1706702400 // of 31 January 2024, which is the Julian day 2460341
	const day = 24 * time.Hour
	for _, c := range []struct {
		of            parquet.Node
		first, second any
		start, gap    time.Duration
	}{
		{parquet.Timestamp(parquet.Millisecond), int64(noon * 1e3), int64(noon*1e3 + 7), noon * 1e9, 7e6},
		{parquet.Timestamp(parquet.Microsecond), int64(noon * 1e6), int64(noon*1e6 + 7), noon * 1e9, 7e3},
		{parquet.Timestamp(parquet.Nanosecond), int64(noon * 1e9), int64(noon*1e9 + 7), noon * 1e9, 7},
		{parquet.Leaf(parquet.Int96Type), deprecated.Int96{0, 0, 2460341}, deprecated.Int96{7, 1, 2460341},
			noon*1e9 - day/2, 1<<32 + 7},
		{parquet.Time(parquet.Millisecond), int32(86399999), int32(6), day - 1e6, 7e6}, // past midnight
		{parquet.Time(parquet.Microsecond), int64(5), int64(12), 5e3, 7e3},
		{parquet.Time(parquet.Nanosecond), int64(5), int64(12), 5, 7},
		{parquet.Date(), int32(19753), int32(19754), noon*1e9 - day/2, day},
		{parquet.IntervalNode(), interval(0, 0, 5), interval(0, 1, 12), 5e6, day + 7e6},
	} {
		for name, columns := range map[string]string{"time": "", "time_ms": "", "t_ms": "time_us=t_ms,bytes=bytes"} {
			packets := read(t, withColumn(t, name, c.of, c.first, c.second), ingest.Options{Columns: columns}).packets
			what := fmt.Sprint(c.of.Type(), " as ", name)
			same(t, what, time.Duration(packets[0].Time), c.start)
			same(t, what, time.Duration(packets[1].Time-packets[0].Time), c.gap)
		}
	}
	months := withColumn(t, "time", parquet.IntervalNode(), interval(0, 0, 0), interval(2, 0, 0))
	_, err := tryRead(months, ingest.Options{})
	testenv.Says(t, err, "row 2", "2 months")
}

func TestTheOnlyTimestampIsTheTimeWhateverItsName(t *testing.T) {
	file := withColumn(t, "seen_ms", parquet.Timestamp(parquet.Microsecond), int64(1e15), int64(1e15+20e3))
	same(t, "packets", read(t, file, ingest.Options{}).String(), "0 file 200, 20 file 200")
}

func TestUnsignedParquetTimesPassTheSignBit(t *testing.T) {
	file := withColumn(t, "time_us", parquet.Uint(32), int32(math.MaxInt32), int32(math.MinInt32))
	same(t, "packets", read(t, file, ingest.Options{}).String(), "0 file 200, 0.001 file 200")
}

func TestParquetDecimalsOfEachPhysicalTypeKeepEveryDigit(t *testing.T) {
	twosComplement := func(n int64) []byte {
		modulus := new(big.Int).Lsh(big.NewInt(1), 128)
		return new(big.Int).Mod(big.NewInt(n), modulus).FillBytes(make([]byte, 16))
	}
	random := rand.New(rand.NewPCG(1, 2))
	for of, store := range map[parquet.Type]func(int64) any{
		parquet.Int32Type:                 func(n int64) any { return int32(n) },
		parquet.Int64Type:                 func(n int64) any { return n },
		parquet.ByteArrayType:             func(n int64) any { return twosComplement(n)[12:] },
		parquet.FixedLenByteArrayType(16): func(n int64) any { return [16]byte(twosComplement(n)) },
	} {
		for scale := range 10 {
			var unscaled []int64
			var stored []any
			for digits := range 10 {
				limit := int64(math.Pow10(digits))
				unscaled = append(unscaled, random.Int64N(2*limit-1)-limit+1)
				stored = append(stored, store(unscaled[digits]))
			}
			file := withColumn(t, "time", parquet.Decimal(scale, 9, of), stored...)
			packets := read(t, file, ingest.Options{}).packets
			for i, n := range unscaled {
				same(t, fmt.Sprint(of, " of the scale ", scale), int64(packets[i].Time), n*int64(math.Pow10(9-scale)))
			}
		}
	}
}

func TestAWideDecimalKeepsItsPlaceAmongTheColumns(t *testing.T) {
	type wide struct {
		Time   [10]byte `parquet:"time,decimal(2:22)"`
		Number int64    `parquet:"no"`
		Bytes  int32    `parquet:"bytes"`
		Port   int32    `parquet:"port"`
	}
	file := parquetOf(t, wide{[10]byte{9: 100}, 0, 200, 7}, wide{[10]byte{9: 102}, 1, 200, 7})
	same(t, "packets", read(t, file, ingest.Options{Columns: "time=1,bytes=3"}).String(), "0 file 200, 20 file 200")
}

func TestNestedParquetColumnsKeepTheirPlaceAndAreRefusedByName(t *testing.T) {
	type addresses struct {
		Source string  `parquet:"src"`
		Hops   []int32 `parquet:"hops"`
	}
	type nestedRow struct {
		Flow    []int32          `parquet:"flow,list"`
		IP      addresses        `parquet:"ip"`
		Labels  map[string]int32 `parquet:"labels"`
		Payload []byte           `parquet:"payload"`
		Time    float64          `parquet:"time"`
		Bytes   int32            `parquet:"bytes"`
		Port    int32            `parquet:"port"`
	}
	file := parquetOf(t,
		nestedRow{[]int32{1, 2}, addresses{"a", []int32{3}}, map[string]int32{"x": 1}, make([]byte, 2<<20), 1, 200, 7},
		nestedRow{nil, addresses{"b", nil}, nil, nil, 2, 300, 7},
	)
	chosen := read(t, file, ingest.Options{Columns: "time=5,flow=ip.src,bytes=6"})
	same(t, "by number", chosen.String(), "0 a 200, 1000 b 300")
	same(t, "as one flow", read(t, file, ingest.Options{By: ingest.ByFile}).String(), "0 file 200, 1000 file 300")
	for columns, want := range map[string]string{
		"":                             `"flow" holds lists`,
		"time=2,bytes=6":               `"ip" holds lists`,
		"time=5,bytes=ip.hops":         `"ip.hops" holds lists`,
		"time=5,bytes=6,flow=7+labels": `"labels" holds lists`,
		"time=5,bytes=6,flow=8":        "from 1 to 7",
	} {
		_, err := tryRead(file, ingest.Options{Columns: columns})
		testenv.Says(t, err, want)
	}
}

func TestParquetColumnsWithNumbersForNamesAddNoPacket(t *testing.T) {
	type numbered struct {
		Time  float64 `parquet:"0"`
		Bytes int32   `parquet:"1"`
	}
	file := parquetOf(t, numbered{5, 200}, numbered{6, 300})
	same(t, "packets", read(t, file, ingest.Options{Columns: "time,bytes"}).String(), "0 file 200, 1000 file 300")
}

// arrowSchema is what pyarrow 25 makes of the columns of the next test.
const arrowSchema = "" +
	"/////2ABAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAUAAAAAAQAAxAAAAJgAAABAAAAABAAAACT/" +
	"//8AAAECEAAAACAAAAAEAAAAAAAAAAUAAABieXRlcwAAAAgADAAIAAcACAAAAAAAAAFAAAAAXP///wAAAQ0UAAAAHAAAAAQAAAABAAAA" +
	"FAAAAAUAAABpbm5lcgAAAIz///+I////AAABEhAAAAAUAAAABAAAAAAAAAACAAAAbnMAAHr///8AAAMAsP///wAAARIQAAAAFAAAAAQA" +
	"AAAAAAAAAgAAAHVzAACi////AAACANj///8AAAESEAAAABgAAAAEAAAAAAAAAAIAAABtcwAABAAEAAQAAAAQABQACAAGAAcADAAAABAA" +
	"EAAAAAAAARIQAAAAGAAAAAQAAAAAAAAAAQAAAHMABgAIAAYABgAAAAAAAAAAAAAA"

func TestArrowsDurationsKeepTheirUnit(t *testing.T) {
	type inner struct {
		Nanoseconds int64 `parquet:"ns"`
	}
	type durations struct {
		Seconds      int64 `parquet:"s"`
		Milliseconds int64 `parquet:"ms"`
		Microseconds int64 `parquet:"us"`
		Inner        inner `parquet:"inner"`
		Bytes        int64 `parquet:"bytes"`
	}
	var file bytes.Buffer
	rows := []durations{{3, 3e3, 3e6, inner{3e9}, 200}}
	testenv.Must(t, parquet.Write(&file, rows, parquet.KeyValueMetadata("ARROW:schema", arrowSchema)))
	for _, column := range []string{"s", "ms", "us", "inner.ns"} {
		packet := read(t, file.Bytes(), ingest.Options{Columns: "bytes=bytes,time=" + column}).packets[0]
		same(t, column, time.Duration(packet.Time), 3*time.Second)
	}
}
