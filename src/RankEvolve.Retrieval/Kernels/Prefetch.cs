using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace RankEvolve;

/// <summary>A hint to the processor, where it takes one. It reads nothing, so no address can make it fault.</summary>
static class Prefetch
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Item<TItem>(TItem[] items, int at)
        where TItem : unmanaged
    {
        if (Sse.IsSupported)
            Sse.Prefetch0((TItem*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(items)) + at);
    }

    /// <summary>Asks for the first three cache lines of an object or array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe void Object(object? target)
    {
        if (!Sse.IsSupported)
            return;
        var address = (byte*)Unsafe.As<object?, nint>(ref target);
        Sse.Prefetch0(address);
        Sse.Prefetch0(address + 64);
        Sse.Prefetch0(address + 128);
    }
}
