apiVersion: v1
kind: Service
metadata:
  name: mimo-scheduler
spec:
  selector:
    app.kubernetes.io/name: mimo-scheduler
    app.kubernetes.io/component: service
  ports:
    - name: http
      port: 8080
      targetPort: http
