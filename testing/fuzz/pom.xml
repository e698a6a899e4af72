<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.shelby4j</groupId>
    <artifactId>shelby4j</artifactId>
    <version>0.2.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>
  <artifactId>shelby4j-fuzz</artifactId>
  <description>Jazzer's targets, each in its parser's package. They have a JVM of their own, since Jazzer rewrites its classes.</description>

  <dependencies>
    <dependency>
      <groupId>io.shelby4j</groupId>
      <artifactId>shelby4j-cli</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.code-intelligence</groupId>
      <artifactId>jazzer-junit</artifactId>
      <version>0.30.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <!-- The command's jar would bring a second copy of every library with it, so its classes stand in for it. -->
          <classpathDependencyExcludes>io.shelby4j:shelby4j-cli</classpathDependencyExcludes>
          <additionalClasspathElements>${project.basedir}/../../cli/target/classes</additionalClasspathElements>
          <!-- Replaying needs no coverage, and rewriting the classes for it is slow. -->
          <systemPropertyVariables>
            <jazzer.hooks>false</jazzer.hooks>
          </systemPropertyVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
