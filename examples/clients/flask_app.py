"""A Flask app that signs users in with Authlib."""

import os
import secrets

from authlib.integrations.flask_client import OAuth
from flask import Flask, Response, url_for

app = Flask(__name__)
app.secret_key = secrets.token_hex()
grantlog = OAuth(app).register(
    "grantlog",
    client_id=os.environ["CLIENT_ID"],
    client_secret=os.environ["CLIENT_SECRET"],
    server_metadata_url=os.environ["ISSUER"] + "/.well-known/openid-configuration",
    client_kwargs={"scope": "openid email offline_access", "code_challenge_method": "S256"},
)


@app.get("/login")
def login() -> Response:
    redirect: Response = grantlog.authorize_redirect(url_for("callback", _external=True))
    return redirect


@app.get("/callback")
def callback() -> Response:
    token = grantlog.authorize_access_token()  # Checks state, the nonce and the ID token.
    token = grantlog.fetch_access_token(grant_type="refresh_token", refresh_token=token["refresh_token"])
    return Response(f"Signed in as {grantlog.userinfo(token=token)['email']}", mimetype="text/plain")


if __name__ == "__main__":
    app.run(host="127.0.0.1", port=int(os.environ["PORT"]))
