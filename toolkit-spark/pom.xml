<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 http://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.surestep</groupId>
    <artifactId>surestep</artifactId>
    <version>1.2.0</version>
  </parent>

  <artifactId>toolkit-spark</artifactId>
  <description>Linear models on Apache Spark: spark.ml estimators and a spark-submit job.</description>

  <properties>
    <!-- 4.2 is the first Spark that runs on JDK 25. -->
    <spark.version>4.2.1</spark.version>
    <scala.version>2.13</scala.version>
    <spark.test.options>
      "@${project.basedir}/local/jvm.options" "-Dlog4j2.configurationFile=${project.basedir}/local/log4j2.properties"
      -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Xmx2g
    </spark.test.options>
  </properties>

  <dependencies>
    <!-- spark-core is named first so that its versions of Scala and the other shared libraries win. -->
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-core_${scala.version}</artifactId>
      <version>${spark.version}</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.spark</groupId>
      <artifactId>spark-mllib_${scala.version}</artifactId>
      <version>${spark.version}</version>
      <scope>provided</scope>
    </dependency>
    <!-- Spark reads the data, so DataVec is not needed, and it brings its own copy of the other exclusions. -->
    <dependency>
      <groupId>dev.surestep</groupId>
      <artifactId>toolkit-models</artifactId>
      <version>${project.version}</version>
      <exclusions>
        <exclusion>
          <groupId>org.datavec</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.slf4j</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.apache.commons</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>commons-io</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>commons-codec</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.tukaani</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <exclusion>
          <groupId>com.google.flatbuffers</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
      <version>4.7.7</version>
      <optional>true</optional>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <scope>test</scope>
    </dependency>
    <!-- The compiler needs it to choose among the overloads of Dataset.read. -->
    <dependency>
      <groupId>org.datavec</groupId>
      <artifactId>datavec-api</artifactId>
      <version>${nd4j.version}</version>
      <scope>test</scope>
      <exclusions>
        <exclusion>
          <groupId>*</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <configuration>
          <argLine>@{coverageAgent} ${spark.test.options}</argLine>
          <environmentVariables>
            <SPARK_LOCAL_IP>127.0.0.1</SPARK_LOCAL_IP>
          </environmentVariables>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- Runs tests that were compiled against the newest Spark on the oldest that is supported; see .ci/run. -->
    <profile>
      <id>spark-3.5</id>
      <properties>
        <spark.version>3.5.7</spark.version>
        <scala.version>2.12</scala.version>
      </properties>
      <dependencies>
        <!-- As in Spark's distribution; Maven alone would pick Avro's older one. -->
        <dependency>
          <groupId>com.fasterxml.jackson.core</groupId>
          <artifactId>jackson-core</artifactId>
          <version>2.15.2</version>
          <scope>provided</scope>
        </dependency>
      </dependencies>
    </profile>
    <!-- target/surestep-spark.jar, and the tests that submit it. Packing ND4J's native code is too slow for every build. -->
    <profile>
      <id>spark-jar</id>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-shade-plugin</artifactId>
            <version>3.6.2</version>
            <executions>
              <execution>
                <goals>
                  <goal>shade</goal>
                </goals>
                <configuration>
                  <outputFile>${project.build.directory}/surestep-spark.jar</outputFile>
                  <createDependencyReducedPom>false</createDependencyReducedPom>
                  <!-- A Spark installation has its own commons-net. If it has JNA too, its version serves as well. -->
                  <artifactSet>
                    <includes>
                      <include>dev.surestep:*</include>
                      <include>org.nd4j:*</include>
                      <include>org.bytedeco:*</include>
                      <include>com.jakewharton.byteunits:*</include>
                      <include>net.ericaro:*</include>
                      <include>net.java.dev.jna:jna</include>
                      <include>info.picocli:*</include>
                    </includes>
                  </artifactSet>
                  <relocations>
                    <relocation>
                      <pattern>picocli</pattern>
                      <shadedPattern>dev.surestep.spark.internal.picocli</shadedPattern>
                    </relocation>
                  </relocations>
                  <filters>
                    <filter>
                      <artifact>*:*</artifact>
                      <excludes>
                        <exclude>**/module-info.class</exclude>
                        <exclude>META-INF/MANIFEST.MF</exclude>
                        <exclude>META-INF/native-image/**</exclude>
                        <exclude>META-INF/maven/org.nd4j/**</exclude>
                        <exclude>META-INF/maven/com.google.guava/**</exclude>
                        <!-- Annotations that ND4J leaves unrelocated in its copy of Guava. -->
                        <exclude>javax/**</exclude>
                        <exclude>com/google/**</exclude>
                        <exclude>org/checkerframework/**</exclude>
                        <exclude>**/*.h</exclude>
                        <exclude>**/*.hpp</exclude>
                      </excludes>
                    </filter>
                  </filters>
                  <transformers>
                    <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
                    <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                      <mainClass>dev.surestep.spark.internal.submit.Main</mainClass>
                    </transformer>
                  </transformers>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <!-- Spark's own jars, from which the launcher and the cluster test run it. -->
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>build-classpath</goal>
                </goals>
                <configuration>
                  <includeScope>provided</includeScope>
                  <outputFile>${project.build.directory}/classpath</outputFile>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <version>3.5.4</version>
            <executions>
              <execution>
                <goals>
                  <goal>integration-test</goal>
                  <goal>verify</goal>
                </goals>
                <configuration>
                  <argLine>${spark.test.options}</argLine>
                  <systemPropertyVariables>
                    <surestep.root>${maven.multiModuleProjectDirectory}</surestep.root>
                  </systemPropertyVariables>
                  <environmentVariables>
                    <SPARK_LOCAL_IP>127.0.0.1</SPARK_LOCAL_IP>
                  </environmentVariables>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
