namespace MarketModels.Native;

internal static class Picking
{
    /// <summary>The values at the given indices.</summary>
    public static T[] Pick<T>(this ReadOnlySpan<T> source, ReadOnlySpan<int> indices)
    {
        var picked = new T[indices.Length];
        for (int i = 0; i < picked.Length; i++)
            picked[i] = source[indices[i]];
        return picked;
    }
}
