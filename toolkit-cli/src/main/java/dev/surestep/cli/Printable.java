package dev.surestep.cli;

import dev.surestep.core.internal.Text;
import java.io.IOException;
import java.io.Writer;
import java.util.function.UnaryOperator;

/** Keeps the control characters in users' names and cells from steering a terminal. */
final class Printable extends Writer {
    private final Writer out;
    private final UnaryOperator<String> filter;

    Printable(Writer out, UnaryOperator<String> filter) {
        this.out = out;
        this.filter = filter;
    }

    @Override
    public void write(char[] text, int from, int count) throws IOException {
        out.write(Text.printable(filter.apply(new String(text, from, count))));
    }

    @Override
    public void flush() throws IOException {
        out.flush();
    }

    @Override
    public void close() throws IOException {
        out.close();
    }
}
