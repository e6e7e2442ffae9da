package projections

import (
	"context"
	"strings"

	"github.com/grantlog/grantlog/domain"
)

// groupSearch starts a search for the members of one group.
const groupSearch = "group:"

var (
	groupsSQL = inCore(`
		SELECT m ->> 'group', count(*) FROM core.users, json_array_elements(state -> 'groups' -> 'memberships') m
		WHERE strpos(search, E'\n` + groupSearch + `') > 0 GROUP BY 1 ORDER BY 1`)
	userBySubjectSQL = inCore(`SELECT state FROM core.users WHERE strpos(search, $2) > 0 AND state -> 'import' ->> 'subject' = $1`)
)

func userSearchText(u domain.User) any {
	parts := []string{u.ID.String(), string(u.Email), string(u.Name)}
	if u.Import.Subject != "" {
		parts = append(parts, u.Subject())
	}
	for _, group := range u.Groups.Names() {
		parts = append(parts, groupSearch+group+"\n")
	}
	return searchText(parts...)
}

// userSearchTerm makes a group's name match only as a whole.
func userSearchTerm(search string) string {
	term := searchTerm(search)
	if strings.HasPrefix(term, groupSearch) {
		return "\n" + term + "\n"
	}
	return term
}

// Group is a group that has members.
type Group struct {
	Name    string `json:"name"`
	Members int    `json:"members"`
}

// Groups lists them by name.
func (c *Core) Groups(ctx context.Context) (groups []Group, err error) {
	var row Group
	err = c.readRows(ctx, groupsSQL, nil, []any{&row.Name, &row.Members}, func() { groups = append(groups, row) })
	return groups, err
}
