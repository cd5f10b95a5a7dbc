package dev.surestep.models.internal.read;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.LabelColumn;
import dev.surestep.models.internal.data.Labels;
import dev.surestep.models.internal.data.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads LIBSVM text: threads take turns to read a block, parse their blocks at once, and the rows are joined in order. */
final class LibsvmReader {
    private final Input input;
    private final ReadPlan plan;
    private final char mark;
    private final Blocks blocks;
    private final EarlyStart nd4j = new EarlyStart();

    // The threads share these under this object's lock. A chunk is null while it is parsed, or if that failed.
    private final List<@Nullable Chunk> chunks = new ArrayList<>();
    private final ChunkTotals totals = new ChunkTotals();
    private @Nullable Throwable fault;
    private int faultyBlock = Integer.MAX_VALUE;

    private LibsvmReader(Input input, ReadPlan plan) {
        this.input = input;
        this.plan = plan;
        mark = plan.decimalMark == null ? '.' : plan.decimalMark;
        blocks = new Blocks(input);
    }

    /** Reads the rest of the input, which is {@code small} if it is known to fit one block. */
    static Table read(Input input, ReadPlan plan, boolean small) {
        LibsvmReader reader = new LibsvmReader(input, plan);
        try (reader.nd4j;
                Workers workers = new Workers(small ? 1 : Math.min(plan.threads, Workers.available()))) {
            return reader.read(workers);
        } catch (OutOfMemoryError e) {
            reader.chunks.clear();
            throw reader.tooLarge();
        }
    }

    private Table read(Workers workers) {
        workers.run(workers.threads(), (index, worker) -> parseBlocks());
        List<Chunk> parsed = new ArrayList<>();
        long line = 1;
        for (Chunk chunk : chunks.subList(0, Math.min(faultyBlock, chunks.size()))) {
            parsed.add(Objects.requireNonNull(chunk));
            line += chunk.lines();
        }
        chunks.clear();
        if (fault instanceof LineFault inLine) {
            BadInputException refusal = inLine.at(input.name, line);
            throw line + inLine.linesBefore > 1
                    ? refusal
                    : new BadInputException(
                            refusal.getMessage() + ". If this is a table, use ReadOptions.withFormat(CSV)");
        }
        if (fault instanceof RuntimeException exception) {
            throw exception;
        }
        if (fault instanceof Error error) {
            throw error;
        }
        if (totals.rows == 0) {
            throw new BadInputException(input.name + ": there are no rows");
        }
        int[] lines = new int[(int) totals.rows];
        Labels labels = labels(parsed, lines);
        Assembly assembly = new Assembly(input.name, parsed, totals);
        return Table.of(input.name, assembly.matrix(workers), assembly.schema(), labels)
                .withLines(lines);
    }

    private void parseBlocks() {
        Blocks.Block block = new Blocks.Block();
        LibsvmParser parser = new LibsvmParser(mark);
        int number = 0;
        try {
            while (true) {
                synchronized (this) {
                    number = chunks.size();
                    if (fault != null || !take(block)) {
                        return;
                    }
                }
                accept(number, parser.parse(block));
            }
        } catch (RuntimeException | Error e) {
            fail(number, e);
        }
    }

    /** A fault in reading is recorded before the lock is let go, so that no thread reads on after it. */
    private boolean take(Blocks.Block block) {
        try {
            return blocks.next(block) && chunks.add(null);
        } catch (RuntimeException | Error e) {
            fail(chunks.size(), e);
            return false;
        }
    }

    /** Keeps the fault that comes first in the file, whichever thread finds one first. */
    private synchronized void fail(int number, Throwable thrown) {
        if (number < faultyBlock) {
            faultyBlock = number;
            fault = thrown;
        }
    }

    private synchronized void accept(int number, Chunk chunk) {
        chunks.set(number, chunk);
        totals.add(chunk);
        if (totals.rows > Limits.ARRAY) {
            throw Limits.exceeded(input.name, "rows", Limits.ARRAY);
        }
        if (totals.chunkBytes > 0.9 * Runtime.getRuntime().maxMemory()) {
            throw tooLarge();
        }
        nd4j.consider(totals.rows, totals.span(), totals.entries);
    }

    private BadInputException tooLarge() {
        return Limits.outOfMemory(input.name + ": the data", totals.peakBytes(), input.progress());
    }

    /** Collects the labels, and notes the line of each row. */
    private Labels labels(List<Chunk> parsed, int[] lines) {
        LabelColumn column = new LabelColumn((int) totals.rows);
        long firstLine = 1;
        int done = 0;
        for (Chunk chunk : parsed) {
            for (int row = 0; row < chunk.rows(); row++) {
                long line = firstLine + chunk.rowLines()[row];
                lines[done++] = (int) line;
                addLabel(column, chunk, row, line);
            }
            firstLine += chunk.lines();
        }
        if (plan.schema == null) {
            column.checkWords(input.name);
        }
        return column.finish();
    }

    private void addLabel(LabelColumn column, Chunk chunk, int row, long line) {
        int from = row == 0 ? 0 : chunk.labelEnds()[row - 1];
        int to = chunk.labelEnds()[row];
        double value = Decimals.parse(chunk.labels(), from, to, mark);
        if (!Double.isFinite(value)) {
            String text = input.decode(chunk.labels(), from, to);
            column.add(text, Decimals.parse(text, mark), () -> Faults.place(input.name, line));
        } else if (column.addNumber(value)) {
            column.spell(input.decode(chunk.labels(), from, to));
        }
    }
}
