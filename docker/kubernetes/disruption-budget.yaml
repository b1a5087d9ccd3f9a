apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: mimo-scheduler
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: mimo-scheduler
      app.kubernetes.io/component: service
