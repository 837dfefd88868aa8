namespace RankEvolve;

/// <summary>A list that waits to be added, and how many of its scattered postings and zeros have been.</summary>
struct Addition
{
    public ImpactList List;
    public float Weight;
    public int Scattered;
    public int Zeros;
}
