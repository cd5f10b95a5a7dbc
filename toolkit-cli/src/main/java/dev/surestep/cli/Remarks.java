package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.ILoggerFactory;
import org.slf4j.IMarkerFactory;
import org.slf4j.Marker;
import org.slf4j.event.Level;
import org.slf4j.helpers.BasicMarkerFactory;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.NOPLogger;
import org.slf4j.helpers.NOPMDCAdapter;
import org.slf4j.spi.MDCAdapter;
import org.slf4j.spi.SLF4JServiceProvider;

/**
 * SLF4J's back end in the command: Surestep's notes and warnings go to standard error, and other libraries are silent.
 * Every run sets it up before its first thread starts, for which a logging framework takes too long.
 */
public final class Remarks implements SLF4JServiceProvider {
    /** The fits of an experiment or a path would each repeat a remark. */
    private static final Set<String> SAID = ConcurrentHashMap.newKeySet();

    private static final boolean DEBUGS = Boolean.getBoolean("surestep.debug");

    /** Lets the next command in this process say everything anew. */
    static void forget() {
        SAID.clear();
    }

    @Override
    public ILoggerFactory getLoggerFactory() {
        return name -> name.startsWith("dev.surestep") ? new Printer() : NOPLogger.NOP_LOGGER;
    }

    @Override
    public IMarkerFactory getMarkerFactory() {
        return new BasicMarkerFactory();
    }

    @Override
    public MDCAdapter getMDCAdapter() {
        return new NOPMDCAdapter();
    }

    @Override
    public String getRequestedApiVersion() {
        return "2.0";
    }

    @Override
    public void initialize() {}

    private static final class Printer extends LegacyAbstractLogger {
        private static final long serialVersionUID = 1;

        @Override
        protected void handleNormalizedLoggingCall(
                Level level, @Nullable Marker marker, String pattern, Object[] arguments, @Nullable Throwable fault) {
            String line = (level == Level.DEBUG ? "debug: " : level == Level.INFO ? "note: " : "warning: ")
                    + Text.printable(MessageFormatter.basicArrayFormat(pattern, arguments));
            if (level == Level.DEBUG || SAID.add(line)) {
                System.err.println(StatusBar.ERASE + line);
            }
        }

        @Override
        protected String getFullyQualifiedCallerName() {
            return Printer.class.getName();
        }

        @Override
        public boolean isTraceEnabled() {
            return false;
        }

        @Override
        public boolean isDebugEnabled() {
            return DEBUGS;
        }

        @Override
        public boolean isInfoEnabled() {
            return true;
        }

        @Override
        public boolean isWarnEnabled() {
            return true;
        }

        @Override
        public boolean isErrorEnabled() {
            return true;
        }
    }
}
