# Packs a prebuilt MibS. `bench images build mibs` lays out solver/ and chooses the base.
ARG BASE
FROM ${BASE}
COPY solver/ /opt/solver/
ENV LD_LIBRARY_PATH=/opt/solver/lib
USER 65534:65534
WORKDIR /tmp
ENTRYPOINT ["/opt/solver/bin/mibs"]
