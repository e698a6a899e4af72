<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.shelby4j</groupId>
    <artifactId>shelby4j</artifactId>
    <version>0.2.0-SNAPSHOT</version>
  </parent>

  <artifactId>shelby4j-sdk</artifactId>
  <description>The Java client that applications use to store and read native blobs.</description>

  <dependencies>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-payments</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
