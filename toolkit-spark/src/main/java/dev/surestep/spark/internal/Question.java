package dev.surestep.spark.internal;

import dev.surestep.core.Sample;
import dev.surestep.models.internal.linear.Rows;
import java.io.Serializable;

/** What a job asks of each partition. It travels to the executors with all that it captures. */
@FunctionalInterface
interface Question extends Serializable {
    /** Answers on one partition, given as rows in memory and their part of the job's sample. */
    Answer ask(Rows rows, Sample sample, int partition);
}
