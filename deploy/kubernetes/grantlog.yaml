# Two nodes behind an ingress that does TLS. Postgres and EventStoreDB are yours to run.
#
#   kubectl create secret generic grantlog --from-file=master-key --from-file=database-url --from-file=eventstore-url
#   kubectl apply -f deploy/kubernetes/grantlog.yaml
#   kubectl exec deploy/grantlog -- grantlog user create --email you@example.com --admin
#
# First change the image, the host name and the ingress controller's address range.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: grantlog
spec:
  replicas: 2
  # A node with a new version of a read model builds it before it is ready.
  progressDeadlineSeconds: 3600
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  selector:
    matchLabels: {app.kubernetes.io/name: grantlog}
  template:
    metadata:
      labels: {app.kubernetes.io/name: grantlog}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9090"}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        runAsUser: 65532
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: grantlog}
      containers:
        - name: grantlog
          image: registry.example.com/grantlog:1 # Built from deploy/Dockerfile.
          env:
            - {name: GRANTLOG_ISSUER, value: "https://id.example.com"}
            - {name: GRANTLOG_TRUSTED_PROXIES, value: 10.244.0.0/16}
            - {name: GRANTLOG_METRICS_LISTEN, value: "0.0.0.0:9090"}
            - {name: GRANTLOG_MASTER_KEY_FILE, value: /run/secrets/grantlog/master-key}
            - {name: GRANTLOG_DATABASE_URL_FILE, value: /run/secrets/grantlog/database-url}
            - {name: GRANTLOG_EVENTSTORE_URL_FILE, value: /run/secrets/grantlog/eventstore-url}
          ports:
            - {name: http, containerPort: 8080}
            - {name: metrics, containerPort: 9090}
          # /healthz needs no store, so an outage restarts nothing.
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]} # Until the ingress has stopped sending.
          resources:
            requests: {cpu: 250m, memory: 128Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: secrets, mountPath: /run/secrets/grantlog, readOnly: true}
            - {name: tmp, mountPath: /tmp} # For `log import -`.
      volumes:
        - name: secrets
          secret: {secretName: grantlog, defaultMode: 288} # 0440
        - name: tmp
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: grantlog
spec:
  selector: {app.kubernetes.io/name: grantlog}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: grantlog
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: grantlog}
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: grantlog
spec:
  tls:
    - {hosts: [id.example.com], secretName: grantlog-tls}
  rules:
    - host: id.example.com
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service: {name: grantlog, port: {name: http}}
