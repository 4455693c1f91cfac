package results

// ForecastRow is the backlog that traffic like a flow's would exceed for a part of the time, alone at its share.
type ForecastRow struct {
	Flow        string   `parquet:"flow,dict"`
	Load        *float64 `parquet:"load,optional"` // of the link
	Probability float64  `parquet:"probability"`
	// Backlog and its interval are null where the data support no forecast. Note then says why.
	Backlog *float64 `parquet:"backlog_bytes,optional"`
	Low     *float64 `parquet:"low,optional"`
	High    *float64 `parquet:"high,optional"`
	Method  string   `parquet:"method,dict"`
	Note    string   `parquet:"note,dict"`
	Rough   bool     `parquet:"rough"`
}

// File implements [Row].
func (ForecastRow) File() string { return "forecasts.parquet" }
