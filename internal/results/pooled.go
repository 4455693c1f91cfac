package results

// SettingRow is one varied key at one point of a sweep.
type SettingRow struct {
	Point int64  `parquet:"point"`
	Key   string `parquet:"key,dict"`
	Value string `parquet:"value,dict"`
	Seeds int64  `parquet:"seeds"` // whose runs are there
}

// PooledRow is one measure of a flow in a system, over the seeds of a point. Low and High are a 95% interval.
type PooledRow struct {
	Point   int64    `parquet:"point"`
	Flow    string   `parquet:"flow,dict"`
	System  string   `parquet:"system,dict"`
	Measure string   `parquet:"measure,dict"`
	Value   float64  `parquet:"value"`
	Low     *float64 `parquet:"low,optional"`
	High    *float64 `parquet:"high,optional"`
	Least   float64  `parquet:"least"`
	Most    float64  `parquet:"most"`
	Seeds   int64    `parquet:"seeds"`
}

// PooledTailRow is one level of a tail over the seeds of a point.
type PooledTailRow struct {
	Point      int64    `parquet:"point"`
	Flow       string   `parquet:"flow,dict"`
	System     string   `parquet:"system,dict"`
	Metric     string   `parquet:"metric,dict"`
	Level      float64  `parquet:"level"`
	CCDF       float64  `parquet:"ccdf"`
	Low        *float64 `parquet:"low,optional"`
	High       *float64 `parquet:"high,optional"`
	Excursions int64    `parquet:"excursions"`
	Seeds      int64    `parquet:"seeds"`
}

// PooledBoundRow is one level of a result of theory, beside what the seeds of a point measured.
type PooledBoundRow struct {
	Point    int64    `parquet:"point"`
	Flow     string   `parquet:"flow,dict"`
	System   string   `parquet:"system,dict"`
	Name     string   `parquet:"name,dict"`
	Kind     string   `parquet:"kind,dict"`
	Level    float64  `parquet:"level"`
	Value    float64  `parquet:"value"`
	Measured float64  `parquet:"measured"`
	Low      *float64 `parquet:"low,optional"`
	High     *float64 `parquet:"high,optional"`
	Note     string   `parquet:"note,dict"`
}

// File implements [Row].
func (SettingRow) File() string { return "pooled_settings.parquet" }

// File implements [Row].
func (PooledRow) File() string { return "pooled_flows.parquet" }

// File implements [Row].
func (PooledTailRow) File() string { return "pooled_tails.parquet" }

// File implements [Row].
func (PooledBoundRow) File() string { return "pooled_bounds.parquet" }

// PooledFiles are the tables of a sweep.
var PooledFiles = []string{SettingRow{}.File(), PooledRow{}.File(), PooledTailRow{}.File(), PooledBoundRow{}.File()}
