apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: mimo-scheduler
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: mimo-scheduler
  minReplicas: 2
  maxReplicas: 10
  metrics:
    # Of the one CPU requested: small requests all run on one thread, and can use no more.
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 70
