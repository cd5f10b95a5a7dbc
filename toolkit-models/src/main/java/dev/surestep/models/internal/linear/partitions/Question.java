package dev.surestep.models.internal.linear.partitions;

import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Rows;
import java.io.Serializable;

/** What a job asks of each partition. On a cluster it travels with all that it captures. */
@FunctionalInterface
public interface Question extends Serializable {
    /** Answers on one partition, given as rows in memory and their part of the job's sample. */
    Answer ask(Rows rows, Sample sample, int partition);
}
