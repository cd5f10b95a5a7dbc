<configuration>
  <appender name="errors" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder><pattern>%level: %message%n</pattern></encoder>
  </appender>
  <logger name="dev.surestep" level="WARN"/>
  <root level="ERROR"><appender-ref ref="errors"/></root>
</configuration>
