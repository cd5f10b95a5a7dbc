package dev.surestep.models.internal.read.table;

import dev.surestep.core.BadInputException;
import dev.surestep.models.internal.Limits;
import dev.surestep.models.internal.Workers;
import dev.surestep.models.internal.cells.CellsBuilder;
import dev.surestep.models.internal.data.BadRows;
import dev.surestep.models.internal.data.NumberStyle;
import dev.surestep.models.internal.data.Table;
import dev.surestep.models.internal.read.input.EarlyStart;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.input.TableParts;
import dev.surestep.models.internal.read.table.TextRows.Row;
import dev.surestep.models.internal.storage.Doubles;
import dev.surestep.models.internal.storage.Spill;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads batches into columns. The calling thread fetches the next batch while the others parse the last one, column by column, so
 * the result does not depend on their number.
 */
public final class TableReader implements TableParts {
    /** The columns of a batch are shared out in at most this many parts. */
    private static final int PARTS = 32;

    private final Batches source;
    private final ReadPlan plan;
    private final Header header;
    private final Roles roles;
    private final BadRows bad;
    private final TableAssembly assembly;
    private Batches.@Nullable Batch batch;
    private long rowCount;
    private boolean finished;

    /** Takes the source over, and closes it also if it fails. */
    public TableReader(Batches source, ReadPlan plan) {
        this.source = source;
        this.plan = plan;
        try {
            header = source.header();
            batch = source.next();
            if (batch == null) {
                throw new BadInputException(header.source() + ": there are no rows below the header");
            }
            roles = Roles.of(header, plan);
            BitSet positions = new BitSet();
            roles.all().forEach(role -> positions.set(role.position()));
            source.narrowTo(positions);
            bad = new BadRows(plan.skipsBadRows);
            assembly = new TableAssembly(header, plan, roles, bad);
        } catch (RuntimeException | Error e) {
            source.close();
            throw e;
        }
    }

    @Override
    public @Nullable Table next(long bytes) {
        if (batch == null) {
            if (!finished) {
                bad.finish(header.source());
            }
            finished = true;
            return null;
        }
        try (EarlyStart nd4j = new EarlyStart()) {
            Part part = new Part();
            read(part, bytes, nd4j);
            return assembly.table(
                    part.builders.stream().map(CellsBuilder::build).toList(), part.lines.build(), part.weights);
        } catch (OutOfMemoryError e) {
            throw Limits.outOfMemory(header.source() + ": the data", 0, source.progress());
        }
    }

    /** The cells of some rows as they come in. */
    private final class Part {
        final Spill spill = new Spill();
        final CellsBuilder lines = new CellsBuilder("line", NumberStyle.PLAIN, 0, List.of(), spill);
        final List<CellsBuilder> builders = roles.all().stream()
                .map(role -> new CellsBuilder(
                        role.name(),
                        header.style(),
                        role.verbatimTexts(),
                        role.part() == Roles.Part.KEPT ? List.of() : plan.allMissingMarks(),
                        spill))
                .toList();

        /** The weights that the format gives, up to the last that is not 1. */
        final Doubles weights = Doubles.of();

        int rows;

        void note(Batches.Batch more) {
            Limits.requireRoomForRows(header.source(), rows + (long) more.rows(), source.progress());
            more.faults().forEach((row, fault) -> bad.add(rows + row, fault));
            for (int row = 0; row < more.rows(); row++, rows++) {
                lines.add((double) more.line(row));
                while (more.weight(row) != 1 && weights.size() <= rows) {
                    weights.add(weights.size() < rows ? 1 : more.weight(row));
                }
            }
        }

        long bytes() {
            return spill.bytes() + (long) Integer.BYTES * rows * builders.size();
        }
    }

    private void read(Part part, long bytes, EarlyStart nd4j) {
        int columns = part.builders.size();
        int parts = Math.min(PARTS, columns);
        boolean isSmall = rowCount == 0
                && batch != null
                && batch.rows() < CellBatch.mostRows(header.names().size())
                && source.progress() == 1;
        double[] density = isSmall || plan.staysSparse() ? new double[2] : sampledDensity();
        try (Workers workers = new Workers(isSmall ? 1 : Math.min(plan.threads, Workers.available()))) {
            while (batch != null && part.bytes() < bytes) {
                Batches.Batch current = batch;
                workers.run(
                        parts,
                        (task, worker) -> {
                            for (int j = task * columns / parts; j < (task + 1) * columns / parts; j++) {
                                current.copy(roles.all().get(j).position(), part.builders.get(j));
                            }
                        },
                        () -> {
                            part.note(current);
                            batch = source.next();
                        });
                rowCount += current.rows();
                nd4j.consider(rowCount, (long) density[0], (long) (density[1] * (double) rowCount));
                plan.report(rowCount, source.progress());
            }
        }
    }

    /** Estimates the number of features, and how many of them a row sets. */
    private double[] sampledDensity() {
        List<Row> sample = header.headings().data().stream().limit(100).toList();
        NumberStyle style = header.style();
        double[] density = new double[2];
        for (Roles.Role role : roles.of(Roles.Part.FEATURE)) {
            List<String> cells =
                    sample.stream().map(row -> row.cell(role.position())).toList();
            density[0] += Math.max(
                    1,
                    cells.stream()
                            .filter(cell -> Double.isNaN(style.parse(cell)))
                            .distinct()
                            .count());
            density[1] += (double) cells.stream()
                            .filter(cell -> style.parse(cell) != 0)
                            .count()
                    / cells.size();
        }
        return density;
    }

    @Override
    public void close() {
        source.close();
    }
}
