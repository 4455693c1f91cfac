package sweep

import (
	"regexp"
	"slices"
	"strings"
)

// option is one option of sbatch, as the words that sbatch takes: {"--time=5"} or {"-p", "long"}.
type option []string

var (
	// wordPattern matches up to the next blank that is not between quotation marks.
	wordPattern = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|\S)+`)
	// namePattern matches the start of an option, and not a negative number or a lone dash.
	namePattern = regexp.MustCompile(`^--?[A-Za-z]`)
	// optionPattern splits an option into its name, what stands between that and the value, and the value.
	optionPattern = regexp.MustCompile(`(?s)^([^=\s]*)(=|\s*)(.*)$`)
)

// parseOptions reads the values of --sbatch. Each may hold several options, as in "-p long --time=5".
//
// They are not split as a shell would, since the user's shell has done that already.
// In "--comment=it's a test", the value goes on until the next option, and its apostrophe is text.
func parseOptions(given []string) (options []option) {
	for _, text := range given {
		for _, part := range splitBeforeNames(text) {
			if isLoneValue := !namePattern.MatchString(part); isLoneValue && len(options) > 0 {
				options[len(options)-1] = append(options[len(options)-1], part) // as in --sbatch=-p --sbatch=long
				continue
			}
			options = append(options, parseOption(part))
		}
	}
	return options
}

// splitBeforeNames cuts text before each word that starts an option.
func splitBeforeNames(text string) (parts []string) {
	text = strings.TrimSpace(text)
	start := 0
	for _, word := range wordPattern.FindAllStringIndex(text, -1) {
		if at := word[0]; at > 0 && namePattern.MatchString(text[at:]) {
			parts = append(parts, strings.TrimSpace(text[start:at]))
			start = at
		}
	}
	return append(parts, text[start:])
}

func parseOption(text string) option {
	parts := optionPattern.FindStringSubmatch(text)
	name, between, value := parts[1], parts[2], unquote(parts[3])
	if between == "" || between == "=" {
		return option{name + between + value}
	}
	return option{name, value}
}

// unquote removes a pair of quotation marks that stands around a whole value.
func unquote(value string) string {
	for _, mark := range []string{`"`, `'`} {
		if strings.HasPrefix(value, mark) && strings.HasSuffix(value, mark) && strings.Count(value, mark) == 2 {
			return value[1 : len(value)-1]
		}
	}
	return value
}

// isQuiet reports whether the option is -Q or --quiet, which sbatch lets one shorten.
func (o option) isQuiet() bool {
	return slices.Contains([]string{"-Q", "--qu", "--qui", "--quie", "--quiet"}, o[0])
}

// directive returns the option as a line of a script. sbatch reads those by its own rules, and not by the shell's.
func (o option) directive() string {
	line := "#SBATCH"
	for _, word := range o {
		if word == "" || strings.ContainsAny(word, " \t\"'\\#") {
			word = `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`).Replace(word) + `"`
		}
		line += " " + word
	}
	return line + "\n"
}
