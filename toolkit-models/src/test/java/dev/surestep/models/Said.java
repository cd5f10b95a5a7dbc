package dev.surestep.models;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/** Collects the notes and warnings of the library. */
final class Said {
    private Said() {}

    static String during(Runnable work) {
        Logger log = (Logger) LoggerFactory.getLogger("dev.surestep");
        Level before = log.getLevel();
        ListAppender<ILoggingEvent> events = new ListAppender<>();
        events.start();
        log.addAppender(events);
        log.setLevel(Level.INFO);
        try {
            work.run();
        } finally {
            log.setLevel(before);
            log.detachAppender(events);
        }
        return events.list.stream().map(ILoggingEvent::getFormattedMessage).collect(Collectors.joining("\n"));
    }
}
