package dev.surestep.models.internal;

/** The version of this build. */
public final class Version {
    public static final String NUMBER = "1.2.0";

    private Version() {}
}
