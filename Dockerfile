# One image for every service and command: docker build -t shelby4j:0.2.0-SNAPSHOT .
FROM maven:3.9-eclipse-temurin-25 AS build
WORKDIR /source
COPY . .
RUN --mount=type=cache,target=/root/.m2 mvn -B -q -Dmaven.test.skip -Parchive -pl cli -am package \
 && mkdir /opt/shelby4j \
 && tar -xzf target/release/shelby4j-*.tar.gz -C /opt/shelby4j --strip-components=1

FROM eclipse-temurin:25-jdk
COPY --from=build /opt/shelby4j /opt/shelby4j
# A new named volume takes the owner of the folder that it is mounted on.
RUN ln -s /opt/shelby4j/bin/shelby4j /usr/local/bin/shelby4j \
 && useradd --uid 10001 --no-create-home --home-dir /tmp shelby4j \
 && install -d -o 10001 -g 10001 /data /secrets
USER 10001:10001
WORKDIR /data
ENTRYPOINT ["shelby4j"]
CMD ["--help"]
