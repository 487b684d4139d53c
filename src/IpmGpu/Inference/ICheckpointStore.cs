namespace IpmGpu.Inference;

/// <summary>Keeps a sampler's latest state, so that a later run can carry on from it.</summary>
internal interface ICheckpointStore
{
    /// <summary>Whether enough time has passed since the last save to be worth another.</summary>
    bool IsDue { get; }

    /// <summary>The state to resume from; null for a fresh start.</summary>
    byte[]? Load();

    /// <summary>Replaces the saved state, whole or not at all.</summary>
    void Save(byte[] state);
}
