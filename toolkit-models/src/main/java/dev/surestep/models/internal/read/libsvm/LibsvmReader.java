package dev.surestep.models.internal.read.libsvm;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.cells.Cells;
import dev.surestep.models.internal.cells.CellsBuilder;
import dev.surestep.models.internal.data.BadRows;
import dev.surestep.models.internal.data.Decimals;
import dev.surestep.models.internal.data.Faults;
import dev.surestep.models.internal.data.Hint;
import dev.surestep.models.internal.data.LabelColumn;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Places;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.read.input.Blocks;
import dev.surestep.models.internal.read.input.EarlyStart;
import dev.surestep.models.internal.read.input.FileLines;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.LineFault;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.input.TableParts;
import dev.surestep.models.internal.storage.Spill;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads LIBSVM text: threads take turns to read a block, parse their blocks at once, and the rows are joined in order. */
public final class LibsvmReader implements TableParts {
    private final String source;
    private final Supplier<@Nullable Input> more;
    private final DoubleUnaryOperator progress;
    private final ReadPlan plan;
    private final char mark;
    private final BadRows bad;
    private final FileLines files = new FileLines();
    private final Thread caller = Thread.currentThread();

    private Input input;
    private Blocks blocks;
    private boolean ended;
    private long rowCount;

    /** The input of the last block that was joined, and the line that follows it. */
    private @Nullable Input joined;

    private long line;

    /** Takes the first input, what opens each further one, and the way from an input's progress to that of all. */
    public LibsvmReader(
            String source, Input first, Supplier<@Nullable Input> more, DoubleUnaryOperator progress, ReadPlan plan) {
        this.source = source;
        this.more = more;
        this.progress = progress;
        this.plan = plan;
        mark = plan.decimalMark == null ? '.' : plan.decimalMark;
        bad = new BadRows(plan.skipsBadRows);
        input = first;
        blocks = new Blocks(input);
    }

    @Override
    public @Nullable Table next(long bytes) {
        boolean isSmall = rowCount == 0 && !ended && source.equals(input.name) && input.head().length < Input.HEAD;
        try (EarlyStart nd4j = new EarlyStart();
                Workers workers = new Workers(isSmall || ended ? 1 : Math.min(plan.threads, Workers.available()))) {
            Part part = new Part(bytes, nd4j);
            workers.run(workers.threads(), (index, worker) -> part.parseBlocks());
            Table table = part.join(workers);
            if (table == null || (table.rows() == 0 && !plan.streams)) {
                bad.finish(source);
            }
            if (rowCount == 0 && (ended || !plan.streams)) {
                throw new BadInputException(source + ": there are no rows");
            }
            return table;
        } catch (OutOfMemoryError e) {
            throw Limits.outOfMemory(source + ": the data", 0, progress.applyAsDouble(input.progress()));
        }
    }

    @Override
    public void close() {
        input.close();
    }

    /** Some blocks as they are parsed. The threads share its state under its lock. */
    private final class Part {
        private final long bytes;
        private final EarlyStart nd4j;
        private final Spill spill = new Spill();
        private final ChunkTotals totals = new ChunkTotals();

        /** Each block's input, and its chunk, which is null while it is parsed or if that failed. */
        private final List<Input> inputs = new ArrayList<>();

        private final List<@Nullable Chunk> chunks = new ArrayList<>();
        private long taken;
        private @Nullable Throwable fault;
        private int faultyBlock = Integer.MAX_VALUE;

        Part(long bytes, EarlyStart nd4j) {
            this.bytes = bytes;
            this.nd4j = nd4j;
        }

        void parseBlocks() {
            Blocks.Block block = null;
            LibsvmParser parser = new LibsvmParser(mark, plan.skipsBadRows, spill);
            int number = 0;
            try {
                while (true) {
                    synchronized (this) {
                        number = chunks.size();
                        if (fault != null || ended || taken >= bytes) {
                            return;
                        }
                        block = block == null ? new Blocks.Block() : block;
                        if (!take(block)) {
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
                while (!blocks.next(block)) {
                    Input next = more.get();
                    ended = next == null;
                    if (next == null) {
                        return false;
                    }
                    input.close();
                    input = next;
                    blocks = new Blocks(input);
                }
                taken += block.length;
                return inputs.add(input) && chunks.add(null);
            } catch (RuntimeException | Error e) {
                inputs.add(input);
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
            Limits.requireRoomForRows(source, totals.rows, progress.applyAsDouble(input.progress()));
            if (!plan.staysSparse()) {
                nd4j.consider(totals.rows, totals.span(), totals.entries);
            }
            if (Thread.currentThread().equals(caller)) {
                plan.report(rowCount + totals.rows, progress.applyAsDouble(input.progress()));
            }
        }

        @Nullable
        Table join(Workers workers) {
            List<Chunk> parsed = chunks.stream()
                    .limit(faultyBlock)
                    .map(Objects::requireNonNull)
                    .toList();
            LabelColumn labels = new LabelColumn(fault == null ? (int) totals.rows : 0);
            CellsBuilder lines = new CellsBuilder("line", NumberStyle.PLAIN, 0, List.of(), spill);
            int read = 0;
            for (int number = 0; number < parsed.size(); number++) {
                enter(inputs.get(number));
                read = fault == null ? add(parsed.get(number), read, labels, lines) : read;
                line += parsed.get(number).lines();
            }
            rethrow();
            if (parsed.isEmpty()) {
                return null;
            }
            if (plan.schema == null) {
                labels.checkWords(source);
            }
            rowCount += totals.rows;
            Cells built = lines.build();
            FileLines names = files;
            Assembly assembly = new Assembly(source, parsed, totals);
            return Table.of(source, assembly.matrix(workers, plan.staysSparse()), assembly.schema(), labels.finish())
                    .withPlaces(new Places(row -> names.place((long) built.cell(row)), bad.endPart(read)));
        }

        private void rethrow() {
            if (fault instanceof LineFault inLine) {
                String name = enter(inputs.get(faultyBlock)).name;
                if (faultyBlock == chunks.size()) {
                    throw inLine.at(name, line);
                }
                throw line + inLine.linesBefore > 1
                        ? Faults.badRow(inLine.in(name, line))
                        : new BadInputException(inLine.in(name, line) + ". If this is a table, use " + Hint.CSV);
            }
            if (fault instanceof RuntimeException exception) {
                throw exception;
            }
            if (fault instanceof Error error) {
                throw error;
            }
        }
    }

    /** Counts the lines anew if a block belongs to another input than the last. */
    private Input enter(Input ofBlock) {
        if (!ofBlock.equals(joined)) {
            joined = ofBlock;
            files.add(Faults.places(ofBlock.name));
            line = 1;
        }
        return ofBlock;
    }

    /** Collects a chunk's labels, lines and bad rows, given how many rows of its part came before, and returns that count after it. */
    private int add(Chunk chunk, int before, LabelColumn labels, CellsBuilder lines) {
        Input from = Objects.requireNonNull(joined);
        int[] rowLines = chunk.rowLines();
        int[] ends = chunk.labelEnds();
        byte[] text = chunk.labels();
        for (int row = 0; row < rowLines.length; row++) {
            long own = line + rowLines[row];
            int start = row == 0 ? 0 : ends[row - 1];
            double value = Decimals.parse(text, start, ends[row], mark);
            lines.add((double) (files.base() + own));
            if (!Double.isFinite(value)) {
                String word = from.decode(text, start, ends[row]);
                labels.add(word, Decimals.parse(word, mark), () -> Faults.place(from.name, own));
            } else if (labels.addNumber(value)) {
                labels.spell(from.decode(text, start, ends[row]));
            }
        }
        for (int i = 0; i < chunk.faults().size(); i++) {
            LineFault skipped = chunk.faults().get(i);
            bad.add(before + i - 1 - Arrays.binarySearch(rowLines, skipped.linesBefore), skipped.in(from.name, line));
        }
        return before + chunk.rows() + chunk.faults().size();
    }
}
