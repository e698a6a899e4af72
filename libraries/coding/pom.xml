<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>io.shelby4j</groupId>
    <artifactId>shelby4j</artifactId>
    <version>0.2.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>shelby4j-coding</artifactId>
  <description>GF(2^8), the Clay code and Merkle trees.</description>

  <dependencies>
    <dependency>
      <groupId>net.jqwik</groupId>
      <artifactId>jqwik</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>tools.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <configuration>
          <compilerArgs>
            <arg>--add-modules=jdk.incubator.vector</arg>
            <arg>-Xlint:-incubating</arg>
          </compilerArgs>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <!-- A JVM has one kernel, so each gets a JVM of its own. -->
        <executions>
          <execution>
            <id>scalar</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>KernelTest</includes>
              <groups>kernel</groups>
              <reportNameSuffix>scalar</reportNameSuffix>
              <argLine>"-DexpectedKernel=scalar"</argLine>
            </configuration>
          </execution>
          <execution>
            <id>vector-on-demand</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>KernelTest</includes>
              <groups>kernel</groups>
              <reportNameSuffix>vector-on-demand</reportNameSuffix>
              <argLine>--add-exports=java.base/jdk.internal.module=ALL-UNNAMED</argLine>
            </configuration>
          </execution>
          <execution>
            <id>vector-128</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>KernelTest</includes>
              <groups>kernel</groups>
              <reportNameSuffix>vector-128</reportNameSuffix>
              <argLine>--add-modules=jdk.incubator.vector -Dshelby4j.vectorBits=128 "-DexpectedKernel=Vector API, 128 bits"</argLine>
            </configuration>
          </execution>
          <execution>
            <id>vector-256</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>KernelTest</includes>
              <groups>kernel</groups>
              <reportNameSuffix>vector-256</reportNameSuffix>
              <argLine>--add-modules=jdk.incubator.vector -Dshelby4j.vectorBits=256 "-DexpectedKernel=Vector API, 256 bits"</argLine>
            </configuration>
          </execution>
          <execution>
            <id>vector-512</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <includes>KernelTest</includes>
              <groups>kernel</groups>
              <reportNameSuffix>vector-512</reportNameSuffix>
              <argLine>--add-modules=jdk.incubator.vector -Dshelby4j.vectorBits=512 "-DexpectedKernel=Vector API, 512 bits"</argLine>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
