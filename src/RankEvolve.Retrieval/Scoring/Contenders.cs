using System.Runtime.InteropServices;

namespace RankEvolve;

/// <summary>The documents that may yet be among the best k, by sums that are right to within a margin.</summary>
sealed class Contenders
{
    readonly List<ScoredDoc> kept = [];
    float[] scores = [];
    int k, nextTrim;
    float margin;

    /// <summary>No document with this sum or less is wanted. It starts at 0, and only rises.</summary>
    public float Floor { get; private set; }

    public int Count => kept.Count;

    public void Reset(int k, float margin)
    {
        kept.Clear();
        (this.k, this.margin, nextTrim, Floor) = (k, margin, k, 0);
    }

    public void Add(int doc, float sum)
    {
        if (sum <= Floor)
            return;
        kept.Add(new ScoredDoc(doc, sum));
        if (kept.Count >= nextTrim)
            Trim();
    }

    /// <summary>Those that are left, by ascending document, or null unless k are clearly above 0.</summary>
    public int[]? Finish()
    {
        if (kept.Count >= k)
            Trim();
        return Floor > 0 ? [.. kept.Select(entry => entry.Doc).Order()] : null;
    }

    /// <summary>The value that sorting would put at a place, by quickselect.</summary>
    static float Select(Span<float> values, int place)
    {
        for (int low = 0, high = values.Length - 1; low < high;)
        {
            var (pivot, left, right) = (values[place], low, high);
            while (left <= right)
            {
                while (values[left] < pivot)
                    left++;
                while (values[right] > pivot)
                    right--;
                if (left <= right)
                    (values[left], values[right], left, right) = (values[right], values[left], left + 1, right - 1);
            }
            (low, high) = (right < place ? left : low, left > place ? right : high);
        }
        return values[place];
    }

    void Trim()
    {
        var entries = CollectionsMarshal.AsSpan(kept);
        if (scores.Length < entries.Length)
            scores = new float[2 * entries.Length];
        for (var i = 0; i < entries.Length; i++)
            scores[i] = entries[i].Score;
        Floor = MathF.Max(Floor, Select(scores.AsSpan(0, entries.Length), entries.Length - k) - margin);

        var count = 0;
        foreach (var entry in entries)
        {
            entries[count] = entry;
            count += entry.Score > Floor ? 1 : 0;
        }
        CollectionsMarshal.SetCount(kept, count);
        nextTrim = 2 * count;
    }
}
