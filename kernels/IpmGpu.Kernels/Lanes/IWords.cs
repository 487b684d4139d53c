namespace IpmGpu.Kernels.Lanes;

/// <summary>One 32-bit word for each work item, for the random generator.</summary>
internal interface IWords<TWords, T>
    where TWords : unmanaged, IWords<TWords, T>
    where T : unmanaged, ILanes<T>
{
    static abstract implicit operator TWords(uint value);

    static abstract TWords operator +(TWords left, TWords right);

    static abstract TWords operator ^(TWords left, TWords right);

    static abstract TWords operator >>(TWords value, int bits);

    /// <summary><paramref name="first"/> in the first lane, and one more in each lane after it.</summary>
    static abstract TWords Counting(int first);

    /// <summary>Both halves of the 64-bit product.</summary>
    static abstract TWords Multiply(TWords value, uint factor, out TWords high);

    /// <summary>Converts whole numbers below 2^31, as does <see cref="ToLanes"/> the other way.</summary>
    static abstract TWords FromLanes(T value);

    static abstract void ToLanes(TWords words, out T value);
}
