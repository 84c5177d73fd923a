# github.com/tomas-muller/cpsolver-itc2007. CPSOLVER_CLASSPATH holds its classes and libraries.
name: cpsolver
command:
  - java
  - -XX:+UseSerialGC
  - -XX:ActiveProcessorCount=1
  - -cp
  - ${oc.env:CPSOLVER_CLASSPATH}
  - net.sf.cpsolver.itc.ItcTest
  - ctt
  - "{ctt}"
  - "{output}"
  - "{seconds}"
  - "{seed}"
