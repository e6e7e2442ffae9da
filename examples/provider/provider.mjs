// An OpenID provider to sign in to Grantlog with. It takes any name and password, so it listens only on loopback.
import Provider from "oidc-provider";

const { ISSUER: grantlog = "http://127.0.0.1:8080", PORT: port = "4000" } = process.env;
const issuer = `http://127.0.0.1:${port}`;

new Provider(issuer, {
  clients: [{ client_id: "grantlog", client_secret: "not a secret: 100%", redirect_uris: [`${grantlog}/signin/corp/callback`] }],
  claims: { email: ["email", "email_verified"], profile: ["name"] },
  findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, name: sub, email: `${sub}@corp.example`, email_verified: true }) }),
}).listen(Number(port), "127.0.0.1", () => console.log(`Serving ${issuer}`));
