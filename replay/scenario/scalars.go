package scenario

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/fairtail/fairtail/internal/units"
	"github.com/fairtail/fairtail/traces"
)

// parseScalar reads text as a value of the field's type, and stores it there.
func parseScalar(text string, field reflect.Value) (err error) {
	switch target := field.Addr().Interface().(type) {
	case *traces.Rate:
		*target, err = parseRate(text)
	case *traces.Size:
		*target, err = parseSize(text)
	case *time.Duration:
		*target, err = parseDuration(text)
	case *Track:
		*target, err = parseTrack(text)
	case *Loop:
		*target, err = parseLoop(text)
	case *bool:
		*target, err = parseBool(text)
	case *float64:
		*target, err = parseFloat(text)
	case *int, *int64:
		var whole int64
		whole, err = parseWhole(text)
		field.SetInt(whole)
	default:
		field.SetString(text)
	}
	return err
}

// parseRate lets 0 go without a unit, since it is the same in all of them.
func parseRate(text string) (traces.Rate, error) {
	if text == "0" {
		return 0, nil
	}
	return units.ParseRate(text)
}

// parseDuration lets 0 go without a unit too.
func parseDuration(text string) (time.Duration, error) {
	if text == "0" {
		return 0, nil
	}
	return units.ParseDuration(text)
}

// parseSize takes a bare number for bytes, as everyone does who writes an MTU of 1500.
func parseSize(text string) (traces.Size, error) {
	if bytes, err := strconv.ParseInt(text, 10, 64); err == nil {
		return traces.Size(bytes), nil
	}
	return units.ParseSize(text)
}

func parseTrack(text string) (Track, error) {
	if strings.EqualFold(text, "all") {
		return TrackAll, nil
	}
	count, err := parseWhole(text)
	if err != nil || count < 0 {
		return 0, fmt.Errorf("%q is no number of flows; write a whole number, or all", text)
	}
	return Track(count), nil
}

// parseLoop also reads true as forever, and false as once.
func parseLoop(text string) (Loop, error) {
	loops, err := parseBool(text)
	switch {
	case loops || strings.EqualFold(text, "forever"):
		return Forever, nil
	case err == nil:
		return 0, nil
	}
	passes, err := parseWhole(text)
	if err != nil || passes < 1 {
		return 0, fmt.Errorf("%q is no number of passes; write a whole number from 1, or forever", text)
	}
	return Loop(passes), nil
}

// parseFloat also reads a percentage, since that is how the output prints many fractions.
func parseFloat(text string) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	if digits, isPercentage := strings.CutSuffix(text, "%"); isPercentage {
		// Moving the point in the text gives the very number that 0.07 does, which dividing 7 by 100 need not.
		digits = strings.TrimSpace(digits)
		if number, err = strconv.ParseFloat(digits, 64); err == nil {
			number, err = strconv.ParseFloat(strconv.FormatFloat(number, 'f', -1, 64)+"e-2", 64)
		}
	}
	if err != nil {
		return 0, fmt.Errorf("%q is not a number; write it like 2 or 0.75", text)
	}
	return number, nil
}

// parseWhole also reads forms such as 1e6 and 10.0, as far as a float64 holds every whole number.
func parseWhole(text string) (int64, error) {
	const exactBelow = 1 << 53
	if whole, err := strconv.ParseInt(text, 10, 64); err == nil {
		return whole, nil
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || number != math.Trunc(number) || math.Abs(number) >= exactBelow {
		return 0, fmt.Errorf("%q is not a whole number; write it like 10", text)
	}
	return int64(number), nil
}

func parseBool(text string) (bool, error) {
	switch strings.ToLower(text) {
	case "true", "yes", "on":
		return true, nil
	case "false", "no", "off":
		return false, nil
	}
	return false, errors.New("write true or false")
}
