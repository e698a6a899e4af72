<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.shelby4j</groupId>
    <artifactId>shelby4j</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>shelby4j-payment-channel-service</artifactId>
  <description>Opens, funds, watches and settles one operator's payment channels.</description>

  <dependencies>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-catalog</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-payments</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-service-host</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-testkit</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-catalog-indexer</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
