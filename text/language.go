package text

import (
	"fmt"
	"strings"

	"golang.org/x/text/language"
)

// ParseLanguage returns the ISO 639-3 code for an ISO 639-3, ISO 639-1 or
// BCP 47 tag: "amh" for "amh", "am" and "am-ET".
func ParseLanguage(tag string) (string, error) {
	primary, _, _ := strings.Cut(strings.ReplaceAll(strings.TrimSpace(tag), "_", "-"), "-")
	base, err := language.ParseBase(primary)
	if err != nil || base.ISO3() == "und" {
		return "", fmt.Errorf("%q is not a language code; use ISO 639-3, such as amh or zul", tag)
	}
	return base.ISO3(), nil
}
