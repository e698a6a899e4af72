<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.shelby4j</groupId>
    <artifactId>shelby4j</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>shelby4j-gateway-service</artifactId>
  <description>The front door: the S3 and native APIs over the network.</description>

  <dependencies>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-catalog</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-provider-client</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-service-host</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.github.resilience4j</groupId>
      <artifactId>resilience4j-circuitbreaker</artifactId>
    </dependency>
    <dependency>
      <groupId>io.github.resilience4j</groupId>
      <artifactId>resilience4j-bulkhead</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.ben-manes.caffeine</groupId>
      <artifactId>caffeine</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.woodstox</groupId>
      <artifactId>woodstox-core</artifactId>
    </dependency>
    <dependency>
      <groupId>com.graphql-java</groupId>
      <artifactId>graphql-java</artifactId>
    </dependency>
  </dependencies>
</project>
