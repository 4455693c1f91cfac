// Package shell writes users' text into commands for a POSIX shell, so that it stays text.
package shell

import "strings"

// Quoted makes any text one word.
func Quoted(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

// Word is [Quoted] for people to read: it leaves out quotation marks that are not needed.
func Word(text string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-+/:"
	if text != "" && strings.Trim(text, plain) == "" {
		return text
	}
	return Quoted(text)
}
