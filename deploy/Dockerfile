# From the repository's root: docker build -f deploy/Dockerfile -t grantlog .

FROM golang:1.26-alpine AS build
# With cgo the server loads libcrypto at run time, which signs several times faster than Go.
RUN apk add --no-cache gcc musl-dev
WORKDIR /src
# go.mod may ask for a later patch release than a cached image has.
ENV GOTOOLCHAIN=auto CGO_ENABLED=1
COPY go.mod go.sum ./
RUN go mod download
COPY . .
RUN --mount=type=cache,target=/root/.cache/go-build \
    go build -trimpath -ldflags='-s -w' -o /out/grantlog .

# Alpine brings root certificates for webhooks, and wget for a health check.
FROM alpine:3.23
RUN apk add --no-cache libcrypto3
COPY --from=build /out/grantlog /usr/local/bin/grantlog
COPY LICENSE /usr/share/licenses/grantlog/LICENSE
USER 65532:65532
EXPOSE 8080
ENTRYPOINT ["grantlog"]
CMD ["serve", "--listen", "0.0.0.0:8080"]
