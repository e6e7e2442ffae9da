package ui

import (
	"io/fs"
	"regexp"
	"testing"
)

func TestNoFieldThatAPageHidesIsKept(t *testing.T) {
	hidden := regexp.MustCompile(`\.Field "(\w+)"[^}]*("type" "password"|"secret" "yes")`)
	files, _ := fs.Glob(templateFiles, "templates/*.html")
	seen := 0
	for _, file := range files {
		text, _ := templateFiles.ReadFile(file)
		for _, match := range hidden.FindAllStringSubmatch(string(text), -1) {
			if seen++; !isSecretField(match[1]) {
				t.Errorf("the field %s of %s would be kept during a sign-in: add it to isSecretField", match[1], file)
			}
		}
	}
	if seen == 0 {
		t.Error("no password field was found, so the pattern is out of date")
	}
}
