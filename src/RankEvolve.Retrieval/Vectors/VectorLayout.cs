using System.Runtime.CompilerServices;

namespace RankEvolve;

/// <summary>
/// The end of a file of vectors, which says where all else lies. It comes last because a large file starts with the
/// approximate index, which its library can read from nowhere but a file's start.
/// </summary>
/// <param name="Start">The size of the approximate index, or 0.</param>
/// <param name="IdsHash">Names the documents and their numbering.</param>
/// <param name="Count">The number of documents.</param>
/// <param name="Dimensions">Of each vector, before padding.</param>
/// <param name="ModelBytes">The length of the model's name.</param>
/// <param name="Version">Of the format.</param>
/// <param name="Signature">Tells this kind of file.</param>
readonly record struct VectorLayout(
    long Start, ulong IdsHash, int Count, int Dimensions, int ModelBytes,
    int Version = VectorLayout.CurrentVersion, ulong Signature = VectorLayout.Mark)
{
    public const int CurrentVersion = 1;

    // "REVECTOR" in ASCII.
    const ulong Mark = 0x524F_5443_4556_4552;

    public int Width => Dots.Padded(Dimensions);

    public long Floats => Start;

    public long Codes => Floats + (long)Count * Width * sizeof(float);

    public long Roundings => Codes + (long)Count * Width;

    public long Mean => Roundings + (long)Count * Unsafe.SizeOf<Rounding>();

    public long Neighbours => Mean + Width * sizeof(float);

    public long Model => Neighbours + (long)Count * VectorNeighbours.Own * Unsafe.SizeOf<ScoredDoc>();

    public long End => Model + ModelBytes;

    /// <exception cref="InvalidDataException">The file is of another kind, or not whole.</exception>
    public static VectorLayout Read(MappedFile file)
    {
        var end = file.Length - Unsafe.SizeOf<VectorLayout>();
        var layout = end < 0 ? default : file.Slice<VectorLayout>(end, 1).Span[0];
        if (layout.Signature != Mark)
            throw new InvalidDataException("it is cut short, or is no file of vectors");
        if (layout.Version != CurrentVersion)
            throw new InvalidDataException("another release wrote it");
        return layout is { Start: >= 0, Count: >= 0, Dimensions: > 0, ModelBytes: >= 0 } && layout.End == end
            ? layout
            : throw new InvalidDataException("it is damaged");
    }
}
