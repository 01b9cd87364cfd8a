# Packs the intersection-cut binary with its CPLEX libraries. The licence is mounted at run time.
ARG BASE
FROM ${BASE}
COPY solver/ /opt/solver/
ENV LD_LIBRARY_PATH=/opt/solver
USER 65534:65534
WORKDIR /opt/solver
ENTRYPOINT ["/opt/solver/bilevel"]
