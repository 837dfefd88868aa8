using RankEvolve.Evaluation.Ranking;

namespace RankEvolve.Evaluation.Workers;

/// <summary>One job, as it travels to a worker. What the worker already has is sent empty.</summary>
sealed record WorkerRequest(
    byte[] Assembly,
    byte[] Symbols,
    string IndexPath,
    string VectorsPath,
    string QueriesHash,
    byte[] Queries,
    string LearnedHash,
    byte[] Learned,
    int Depth,
    int Threads)
{
    public static WorkerRequest Read(BinaryReader reader) => new(
        reader.ReadArray<byte>(), reader.ReadArray<byte>(), reader.ReadString(), reader.ReadString(),
        reader.ReadString(), reader.ReadArray<byte>(), reader.ReadString(), reader.ReadArray<byte>(),
        reader.ReadInt32(), reader.ReadInt32());

    public void Write(BinaryWriter writer)
    {
        writer.WriteArray<byte>(Assembly);
        writer.WriteArray<byte>(Symbols);
        writer.Write(IndexPath);
        writer.Write(VectorsPath);
        writer.Write(QueriesHash);
        writer.WriteArray<byte>(Queries);
        writer.Write(LearnedHash);
        writer.WriteArray<byte>(Learned);
        writer.Write(Depth);
        writer.Write(Threads);
        writer.Flush();
    }
}

/// <summary>The first byte of a worker's answer. Rankings follow the first; a message follows the others.</summary>
enum WorkerAnswer : byte
{
    Ranked,
    Threw,
    OutOfMemory,
    CorpusUnreadable,
}
