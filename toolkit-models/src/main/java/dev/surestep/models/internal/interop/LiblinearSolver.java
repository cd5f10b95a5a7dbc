package dev.surestep.models.internal.interop;

/** The values of {@code solver_type} in LIBLINEAR's model files. */
enum LiblinearSolver {
    L2R_LR("logistic"),
    L1R_LR("logistic"),
    L2R_LR_DUAL("logistic"),
    L2R_L2LOSS_SVC("squared-hinge"),
    L2R_L2LOSS_SVC_DUAL("squared-hinge"),
    L1R_L2LOSS_SVC("squared-hinge"),
    L2R_L1LOSS_SVC_DUAL("hinge"),
    MCSVM_CS("Crammer-Singer"),
    L2R_L2LOSS_SVR("squared epsilon-insensitive"),
    L2R_L2LOSS_SVR_DUAL("squared epsilon-insensitive"),
    L2R_L1LOSS_SVR_DUAL("epsilon-insensitive"),
    ONECLASS_SVM("one-class hinge");

    final String loss;

    LiblinearSolver(String loss) {
        this.loss = loss;
    }

    boolean hasProbabilities() {
        return loss.equals("logistic");
    }

    boolean isRegression() {
        return name().contains("_SVR");
    }

    /** Returns the weights that a file holds for each feature. */
    int columns(int classes) {
        return classes == 2 && this != MCSVM_CS ? 1 : classes;
    }
}
