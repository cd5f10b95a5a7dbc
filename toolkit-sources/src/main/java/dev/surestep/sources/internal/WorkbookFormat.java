package dev.surestep.sources.internal;

import dev.surestep.models.internal.read.Format;
import dev.surestep.models.internal.read.input.Input;
import dev.surestep.models.internal.read.input.ReadPlan;
import dev.surestep.models.internal.read.table.Batches;
import dev.surestep.models.internal.read.table.TextBatches;

/** One sheet of an Excel workbook. Its titles and header are found as in a CSV file. */
public final class WorkbookFormat implements Format {
    @Override
    public boolean reads(Input input) {
        return input.isWorkbook();
    }

    @Override
    public Batches open(Input input, ReadPlan plan) {
        ReadPlan fixed = plan.copy();
        fixed.decimalMark = plan.decimalMark != null ? plan.decimalMark : (Character) '.';
        return new TextBatches(SheetRows.open(input, plan.sheet, fixed.decimalMark), fixed);
    }
}
