namespace IpmGpu.Cli;

internal enum ExitCode
{
    Done = 0,
    Failed = 1,
    BadInput = 2,

    /// <summary>The results are written, but the fit has not converged.</summary>
    NotConverged = 3,
}
