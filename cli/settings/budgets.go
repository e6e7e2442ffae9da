package settings

import (
	"errors"
	"regexp"
	"strconv"
	"strings"
)

var (
	sizePattern = regexp.MustCompile(`^(\d{1,12}(?:\.\d+)?) ?([a-z]*)$`)
	sizeUnits   = map[string]float64{"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30}
)

// parseBudget reads a number of bytes, which is zero for off.
func parseBudget(text string) (int64, error) {
	const least, most = 1e3, 1e12
	if text = strings.ToLower(text); text == "off" {
		return 0, nil
	}
	if parts := sizePattern.FindStringSubmatch(text); parts != nil {
		number, _ := strconv.ParseFloat(parts[1], 64) // The pattern has checked it.
		if bytes := number * sizeUnits[parts[2]]; bytes >= least && bytes <= most {
			return int64(bytes), nil
		}
	}
	return 0, errors.New("must be a size from 1kB to 1000GB, such as 10MB, or off")
}
