package userfile

import (
	"cmp"
	"errors"
	"regexp"
	"strings"
	"unicode"

	"github.com/grantlog/grantlog/domain"
)

// aliases maps each spelling of a column or key, in lower case and with letters only, to our name for it.
var aliases = map[string]string{
	"email": "email", "emailaddress": "email", "mail": "email",
	"name": "name", "fullname": "name", "displayname": "name",
	"firstname": "first_name", "givenname": "first_name", "lastname": "last_name", "familyname": "last_name",
	"passwordhash": "password_hash", "hashedpassword": "password_hash", "encryptedpassword": "password_hash", "passworddigest": "password_hash", "hash": "password_hash", "password": "password_hash",
	"emailverified": "email_verified", "verified": "email_verified", "isverified": "email_verified", "isemailverified": "email_verified",
	"sub": "sub", "subject": "sub", "groups": "groups",
	"enabled": "enabled", "isenabled": "enabled", "active": "enabled", "isactive": "enabled",
	"disabled": "disabled", "isdisabled": "disabled", "blocked": "disabled", "isblocked": "disabled", "suspended": "disabled",
}

// fieldNamed returns "" for a name that is not one of ours.
func fieldNamed(name string) string {
	return aliases[strings.Map(func(r rune) rune {
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, name)]
}

// record is a row's values by our names for them. Groups are one a line.
type record map[string]string

// A spreadsheet writes a long number this way, and its last digits are lost.
var roundedNumber = regexp.MustCompile(`^\d[.,]\d+[eE]\+\d+$`)

func (r record) get(field string) string {
	value := strings.TrimSpace(r[field])
	if value == "NULL" || value == `\N` { // As databases export it.
		return ""
	}
	return value
}

func (r record) row(number int, options Options) Row {
	problems := domain.FieldErrors{}
	flag := func(field string, unset bool) bool {
		switch strings.ToLower(r.get(field)) {
		case "":
			return unset
		case "true", "t", "yes", "y", "1", "1.0":
			return true
		case "false", "f", "no", "n", "0", "0.0":
		default:
			problems[field] = "must be true or false"
		}
		return false
	}
	name := cmp.Or(r.get("name"), r.get("first_name")+" "+r.get("last_name"))
	row := Row{Number: number, Account: domain.ForeignAccount{
		Email: r.get("email"), Name: strings.Join(strings.Fields(name), " "),
		PasswordHash: r.get("password_hash"), Subject: r.get("sub"), Groups: strings.Split(r.get("groups"), "\n"),
		EmailVerified: flag("email_verified", options.Verified), Disabled: flag("disabled", false) || !flag("enabled", true),
	}}
	if roundedNumber.MatchString(row.Account.Subject) {
		row.Problem = errors.New("sub was rounded by a spreadsheet: export that column as text")
	} else if len(problems) > 0 {
		row.Problem = problems
	}
	return row
}

// isRemark knows a blank line, a comment, and the fence of text pasted from Markdown.
func isRemark(line string) bool {
	return line == "" || strings.HasPrefix(line, "```") || line[0] == '#' && !strings.Contains(line, "@")
}

var groupSeparators = strings.NewReplacer(",", "\n", ";", "\n", "|", "\n")
