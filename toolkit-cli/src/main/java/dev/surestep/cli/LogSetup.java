package dev.surestep.cli;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import ch.qos.logback.core.spi.ContextAwareBase;

/** Sends the library's remarks to standard error. It is code because parsing a logback.xml would slow every start. */
public final class LogSetup extends ContextAwareBase implements Configurator {
    @Override
    public ExecutionStatus configure(LoggerContext loggers) {
        AppenderBase<ILoggingEvent> appender = new AppenderBase<>() {
            @Override
            protected void append(ILoggingEvent event) {
                String kind = event.getLevel().isGreaterOrEqual(Level.WARN) ? "warning: " : "note: ";
                System.err.println(StatusBar.ERASE + kind + event.getFormattedMessage());
            }
        };
        appender.setContext(loggers);
        appender.start();
        loggers.getLogger("ROOT").setLevel(Level.ERROR);
        loggers.getLogger("ROOT").addAppender(appender);
        loggers.getLogger("dev.surestep").setLevel(Level.INFO);
        return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
    }
}
