namespace DxNode.Fuzz;

/// <summary>
/// Keeps a node for a run of inputs, since building one costs as much as fifty of them. So a finding may need the
/// inputs before it too. A node that has thrown is not used again.
/// </summary>
internal sealed class Reused<T>(Func<T> build) : IDisposable
    where T : class, IDisposable
{
    private const int InputsPerNode = 200;

    private T? current;
    private int uses;

    public void Use(Action<T> run)
    {
        if (++uses % InputsPerNode == 0)
        {
            Dispose();
        }

        try
        {
            run(current ??= build());
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        (var old, current) = (current, null);
        old?.Dispose();
    }
}
