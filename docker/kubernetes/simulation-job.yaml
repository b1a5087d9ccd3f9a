# One sweep as an Indexed Job: each pod runs a shard and leaves it on a shared volume. See docs/simulation.md.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: mimo-scheduler-results
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests:
      storage: 1Gi
---
apiVersion: batch/v1
kind: Job
metadata:
  name: mimo-scheduler-sweep
spec:
  completionMode: Indexed
  # Keep the n of --shard equal to this.
  completions: 4
  parallelism: 4
  backoffLimit: 4
  template:
    metadata:
      labels:
        app.kubernetes.io/name: mimo-scheduler
        app.kubernetes.io/component: simulation
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        fsGroup: 1000
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: simulate
          image: mimo-scheduler:0.1.0
          args:
            - simulate
            - stlc-users
            - --algorithm=inc-us,refined
            - --tx-antennas=8
            - --user-count=12
            - --count=8
            - --snr-db=6:2:20
            - --seed=1
            - --shard=$(SHARD)/4
            - --out=/results/shard-$(SHARD).json
          env:
            - name: SHARD
              valueFrom:
                fieldRef:
                  fieldPath: metadata.annotations['batch.kubernetes.io/job-completion-index']
          resources:
            requests:
              cpu: "2"
              memory: 512Mi
            # The number of threads follows the CPU limit.
            limits:
              cpu: "2"
              memory: 1Gi
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: results
              mountPath: /results
      volumes:
        - name: results
          persistentVolumeClaim:
            claimName: mimo-scheduler-results
