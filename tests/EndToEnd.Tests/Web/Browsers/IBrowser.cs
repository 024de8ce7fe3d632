namespace DxNode.EndToEnd.Tests.Web.Browsers;

/// <param name="IsTouch">It is worked by finger, and nothing hovers.</param>
internal sealed record Screen(int Width, int Height, bool IsTouch = false)
{
    public static Screen Desktop { get; } = new(1280, 800);

    public static Screen Phone { get; } = new(360, 740, IsTouch: true);

    public static Screen PhoneOnItsSide { get; } = new(740, 360, IsTouch: true);
}

/// <summary>A headless browser, which all tests share.</summary>
internal interface IBrowser : IAsyncDisposable
{
    /// <summary>Opens a page with storage of its own. It believes any certificate.</summary>
    Task<Tab> OpenAsync(Uri page, Screen? screen = null);
}
