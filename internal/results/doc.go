// Package results writes and reads result folders.
//
// A result folder holds Parquet tables and a file run.json, which starts with a [Manifest]. Each table has a row
// type, such as [FlowRow], whose tags name its columns. docs/results.md describes the columns for users.
//
// A folder appears whole or not at all. It is written under a hidden name, and renamed at the end:
//
//	folder, err := results.Stage(results.Destination{Dir: "out"})
//	defer folder.Discard()
//	err = results.WriteTable(folder, rows)
//	manifest, err := folder.Manifest("replay")
//	err = folder.WriteRun(manifest)
//	dir, err := folder.Commit()
//
// [StageFile] does the same for a single file. An existing folder is replaced only with [Destination.Force], and
// only if its manifest accounts for everything in it.
//
// [ReadRun] and [Read] read a folder back, and refuse one of a newer format. [WriteCSV] and [Records] give its
// tables as CSV and JSON.
package results
