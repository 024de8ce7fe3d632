namespace DxNode.Ax25.Streams;

/// <summary>A link or a circuit, which a fault in its own code or in its user's ends alone.</summary>
internal interface IConfined
{
    /// <summary>Dismisses the user, begins to disconnect and tells the host. It sends nothing, so it is safe anywhere.</summary>
    void Fail(Exception fault);
}

/// <summary>Whatever serves many streams calls each of them through here.</summary>
internal static class Confinement
{
    public static void Guard(this IConfined stream, Action work)
    {
        try
        {
            work();
        }
        catch (Exception fault)
        {
            stream.Fail(fault);
        }
    }

    /// <returns>The default after a fault.</returns>
    public static T? Guard<T>(this IConfined stream, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception fault)
        {
            stream.Fail(fault);
            return default;
        }
    }
}
