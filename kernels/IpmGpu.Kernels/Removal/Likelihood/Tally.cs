using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>The sums that a pass builds up.</summary>
internal struct Tally<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The binomial log likelihood of the catches in the tracks under way.</summary>
    public T Catches;

    /// <summary>Negative once a class has held fewer animals than were taken from it.</summary>
    public T LeastSurplus;
    public T Removal;
    public T Allocation;
    public T Winter;
    public T Marks;
    public T Ages;

    /// <summary>The width of the guide's walls in the track under way.</summary>
    public T WallWidth;

    /// <summary>The Dirichlet-multinomial's concentration, and the slope in its log.</summary>
    public T Concentration;
    public T LogConcentrationSlope;

    public readonly T Total => Removal + Allocation + Winter + Marks + Ages;
}
