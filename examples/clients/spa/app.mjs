// A public app in the browser, on oidc-client-ts.
/** @type {typeof import("oidc-client-ts")} */
const { UserManager } = Reflect.get(window, "oidc");

const manager = new UserManager({
  ...(await (await fetch("/settings.json")).json()),
  redirect_uri: `${location.origin}/callback`,
  post_logout_redirect_uri: `${location.origin}/`,
  scope: "openid email offline_access",
  loadUserInfo: true,
  revokeTokensOnSignout: true,
});

/** @param {string} text */
const show = (text) => document.getElementById("status")?.replaceChildren(text);

/** @type {(id: string, action: () => Promise<void>) => void} */
const onClick = (id, action) => document.getElementById(id)?.addEventListener("click", () => action().catch((error) => show(String(error))));

onClick("sign-in", () => manager.signinRedirect());
onClick("sign-out", () => manager.signoutRedirect());
onClick("refresh", async () => show(`Refreshed for ${(await manager.signinSilent())?.profile.email}`));

if (location.pathname === "/callback") {
  await manager.signinCallback();
  history.replaceState(null, "", "/");
}
const user = await manager.getUser();
show(user ? `Signed in as ${user.profile.email}` : "Signed out");
