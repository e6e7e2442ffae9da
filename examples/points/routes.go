package points

import "fmt"

// GuardFile is the routes file that puts the service, at a URL, behind the guard.
func GuardFile(upstream string) string {
	return fmt.Sprintf(`routes:
  - {method: GET, path: %[1]s/points, scope: "points:read", upstream: %[2]q}
  - {method: POST, path: %[1]s/points/spend, scope: "points:spend", upstream: %[2]q}
  - {method: POST, path: %[1]s/points/transfer, scope: "points:transfer", upstream: %[2]q}
  - {method: GET, path: %[1]s/app/balance, scope: "app:balance:read", caller: any, upstream: %[2]q}
`, Path, upstream)
}
