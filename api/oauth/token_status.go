package oauth

// A token's own form says what kind it is, so token_type_hint is not needed.

func (s *server) introspect(c call) (any, error) {
	token := c.params.Require("token")
	if err := c.params.Err(); err != nil {
		return nil, err
	}
	return s.Tokens.Introspect(c.r.Context(), c.client, token)
}

func (s *server) revoke(c call) (any, error) {
	token := c.params.Require("token")
	if err := c.params.Err(); err != nil {
		return nil, err
	}
	return nil, s.Grants.RevokeToken(c.r.Context(), c.client, token)
}
